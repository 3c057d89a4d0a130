rule compare_variants:
    input:
        finished=contents.outputs_of_every_run(rules.record_provenance),
    output:
        table=report(settings.run_folder / "sweep.csv", category="Sweep"),
        page=report(settings.run_folder / "sweep.html", category="Sweep"),
        summary=settings.run_folder / "sweep.json",
    params:
        settings=lambda _: settings.only(keys.Settings),
        code=code_of("pipeline"),
    log:
        settings.run_folder / "log/compare_variants.log",
    localrule: True
    resources:
        **needs(),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/compare_variants.py"


rule reports:
    """Every variant's own report."""
    input:
        [str(rules.write_report.output.report).format(**variant) for variant in folders.every_run],
