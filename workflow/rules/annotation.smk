rule annotate:
    """A job for each group, so that editing the names leaves the causes cached."""
    input:
        **rates_for("{group}"),
        people=rules.simulate_target.output.people,
        seed=rules.choose_seed.output.seed,
        code=source_of("annotation"),
    output:
        labels=RUN / "annotations/{group}.parquet",
    wildcard_constraints:
        group="names|causes",
    log:
        RUN / "log/annotate_{group}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/annotate.py"


rule annotate_occupations:
    input:
        **rates_for("occupations"),
        people=rules.simulate_target.output.people,
        seed=rules.choose_seed.output.seed,
        code=source_of("annotation"),
    output:
        occupations=RUN / "annotations/occupations.parquet",
    params:
        model=settings.occupation_model,
        end=str(settings.tE),
    log:
        RUN / "log/annotate_occupations.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/annotate_occupations.py"


rule annotate_addresses:
    input:
        **POPULATION,
        integrity=rules.check_integrity.output.integrity,
        streets=rules.parse_geography.output.streets,
        seed=rules.choose_seed.output.seed,
        code=source_of("annotation"),
    output:
        addresses=RUN / "annotations/addresses.parquet",
    params:
        factor=settings.over_sized_geography_factor,
    log:
        RUN / "log/annotate_addresses.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/annotate_addresses.py"


ANNOTATED = {
    "names": RUN / "annotations/names.parquet",
    "causes": RUN / "annotations/causes.parquet",
    "occupations": rules.annotate_occupations.output.occupations,
    "addresses": rules.annotate_addresses.output.addresses,
    "streets": rules.parse_geography.output.streets,
}
ANNOTATIONS = list(ANNOTATED.values())
