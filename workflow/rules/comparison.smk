rule compare_variants:
    input:
        finished=in_every_run(jobs(rules.record_provenance)),
        code=source_of("comparison"),
    output:
        table=settings.run_folder / "sweep.csv",
        page=settings.run_folder / "sweep.html",
        summary=settings.run_folder / "sweep.json",
    params:
        settings=lambda _: settings.only(keys.Settings),
    log:
        settings.run_folder / "log/compare_variants.log",
    localrule: True
    threads: 1
    resources:
        **needs(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/compare_variants.py"


rule reports:
    """Every variant's own report."""
    input:
        in_every_run(jobs(rules.write_report)),
