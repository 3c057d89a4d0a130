OCCUPATIONS = folder(TARGET, "occupation_model")
ADDRESSES = folder(TARGET, "over_sized_geography_factor")


rule annotate:
    """A job for each group, so that editing the names leaves the causes cached."""
    input:
        **rates_for("{group}"),
        people=rules.simulate_target.output.people,
        seed=rules.choose_seed.output.seed,
        code=source_of("annotation"),
    output:
        labels=TARGET / "annotations/{group}.parquet",
    wildcard_constraints:
        group="names|causes",
    log:
        TARGET / "log/annotate_{group}.log",
    group:
        after_simulation
    priority: FEEDS_LONGEST_CHAIN
    threads: 1
    resources:
        **needs(bytes_each=120, microseconds_each=3),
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
        occupations=OCCUPATIONS / "annotations/occupations.parquet",
    params:
        model=setting("occupation_model"),
        end=setting("tE", str),
    log:
        OCCUPATIONS / "log/annotate_occupations.log",
    group:
        after_simulation
    priority: FEEDS_LONGEST_CHAIN
    threads: 1
    resources:
        **needs(bytes_each=140, microseconds_each=4),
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
        addresses=ADDRESSES / "annotations/addresses.parquet",
    params:
        factor=setting("over_sized_geography_factor"),
    log:
        ADDRESSES / "log/annotate_addresses.log",
    group:
        after_simulation
    priority: LONGEST_CHAIN
    threads: 1
    resources:
        **needs(bytes_each=230, microseconds_each=14, street_files=2),
    conda:
        ENVIRONMENT
    script:
        "../scripts/annotate_addresses.py"


ANNOTATED = {
    "names": TARGET / "annotations/names.parquet",
    "causes": TARGET / "annotations/causes.parquet",
    "occupations": rules.annotate_occupations.output.occupations,
    "addresses": rules.annotate_addresses.output.addresses,
    "streets": rules.parse_geography.output.streets,
}
ANNOTATIONS = [
    jobs(rules.annotate, group=["names", "causes"]),
    jobs(rules.annotate_occupations),
    jobs(rules.annotate_addresses),
    jobs(rules.parse_geography),
]
