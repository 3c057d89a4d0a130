NAMES = folder(TARGET, "forename_inheritance")
OCCUPATIONS = folder(TARGET, "occupation_model")
ADDRESSES = folder(TARGET, "over_sized_geography_factor")


rule annotate:
    """A job for each group, so that editing the names leaves the causes cached."""
    input:
        parsed=PARSED / "parsed/{group}.parquet",
        periods=PERIODS / "periods/{group}-target.parquet",
        people=rules.simulate_target.output.people,
        seed=rules.choose_seed.output.seed,
    output:
        labels=TARGET / "annotations/{group}.parquet",
    wildcard_constraints:
        group="causes",
    params:
        code=code_of("annotation"),
    log:
        TARGET / "log/annotate_{group}.log",
    group:
        after_simulation
    priority: 2
    resources:
        **needs(bytes_each=120, microseconds_each=3),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/annotate.py"


use rule annotate as annotate_names with:
    output:
        labels=NAMES / "annotations/{group}.parquet",
    wildcard_constraints:
        group="names",
    params:
        inheritance=setting("forename_inheritance"),
        code=code_of("annotation"),
    log:
        NAMES / "log/annotate_{group}.log",


contents.add(rules.annotate, group=["causes"])
contents.add(rules.annotate_names, group=["names"])


rule annotate_occupations:
    input:
        parsed=PARSED / "parsed/occupations.parquet",
        periods=PERIODS / "periods/occupations-target.parquet",
        people=rules.simulate_target.output.people,
        seed=rules.choose_seed.output.seed,
    output:
        occupations=OCCUPATIONS / "annotations/occupations.parquet",
    params:
        model=setting("occupation_model"),
        end=setting("tE"),
        code=code_of("annotation"),
    log:
        OCCUPATIONS / "log/annotate_occupations.log",
    group:
        after_simulation
    priority: 2
    resources:
        **needs(bytes_each=140, microseconds_each=4),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/annotate_occupations.py"


contents.add(rules.annotate_occupations)


rule annotate_addresses:
    """Who lives with whom, and where."""
    input:
        **POPULATION,
        integrity=rules.check_integrity.output.integrity,
        streets=rules.parse_geography.output.streets,
        households=rules.parse_geography.output.households,
        seed=rules.choose_seed.output.seed,
    output:
        addresses=ADDRESSES / "annotations/addresses.parquet",
        periods=ADDRESSES / "periods/households-target.csv",
    params:
        factor=setting("over_sized_geography_factor"),
        start=setting("tS"),
        end=setting("tE"),
        months=setting("input_width", keys.months_in),
        code=code_of("annotation"),
    log:
        ADDRESSES / "log/annotate_addresses.log",
    group:
        after_simulation
    priority: 3
    resources:
        **needs(bytes_each=230, microseconds_each=14, street_files=2),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/annotate_addresses.py"


contents.add(rules.annotate_addresses)


ANNOTATED = {
    "names": NAMES / "annotations/names.parquet",
    "causes": TARGET / "annotations/causes.parquet",
    "occupations": rules.annotate_occupations.output.occupations,
    "addresses": rules.annotate_addresses.output.addresses,
    "streets": rules.parse_geography.output.streets,
}
