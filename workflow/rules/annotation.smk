rule annotate:
    """A job for each group, so that editing the names leaves the causes cached."""
    input:
        **rates_for("{group}"),
        people=rules.simulate_target.output.people,
        seed=rules.choose_seed.output.seed,
        code=source_of("annotation"),
    output:
        labels=RUN / "annotations/{group}.parquet",
    log:
        RUN / "log/annotate_{group}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/annotate.py"


ANNOTATIONS = expand(rules.annotate.output.labels, group=["names", "causes"])
