# A variant of a sweep gets its report only on request, because drawing takes longer than a small simulation.
REPORT = [] if settings.sweep else [jobs(rules.draw_figures), jobs(rules.write_report)]
EVERY_JOB = [*STAGES, jobs(rules.summarise), *REPORT]


rule data:
    """What `valipop reproduce` makes again."""
    input:
        in_every_run(*DATA),


rule record_provenance:
    input:
        results=outputs(*EVERY_JOB),
        seed=rules.choose_seed.output.seed,
        code=source_of("provenance"),
    output:
        provenance=RUN / "provenance.json",
    params:
        settings=only(keys.Settings),
        results=within_run(outputs(*EVERY_JOB)),
        fingerprints=setting("var_data_files", fingerprints_in),
    log:
        RUN / "log/record_provenance.log",
    group:
        after_simulation
    threads: 1
    resources:
        **needs(bytes_each=10, microseconds_each=4),
    conda:
        ENVIRONMENT
    script:
        "../scripts/record_provenance.py"
