NAMES = folder(TARGET, "forename_inheritance", "customs")
ADDRESSES = folder(TARGET, "over_sized_geography_factor", "occupation_model")


rule annotate_names:
    input:
        **POPULATION,
        **PLACES,
        parsed=PARSED / "parsed/names.parquet",
        seed=rules.choose_seed.output.seed,
    output:
        labels=NAMES / "annotations/names.parquet",
        periods=NAMES / "periods/names-target.csv",
    params:
        **periods_until("tE"),
        t0=setting("t0"),
        inheritance=setting("forename_inheritance"),
        customs=customs_param(customs.NAMING),
        code=code_of("identities"),
    log:
        NAMES / "log/annotate_names.log",
    group:
        after_simulation
    priority: 2
    resources:
        **needs(bytes_each=80, microseconds_each=2),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/annotate_names.py"


contents.add(rules.annotate_names)


rule annotate_causes:
    input:
        parsed=PARSED / "parsed/causes.parquet",
        demography=PARSED / "parsed/demography.parquet",
        people=rules.simulate_target.output.people,
        **PLACES,
        seed=rules.choose_seed.output.seed,
    output:
        labels=TARGET / "annotations/causes.parquet",
        periods=TARGET / "periods/causes-target.csv",
    params:
        **periods_until("tE"),
        code=code_of("identities"),
    log:
        TARGET / "log/annotate_causes.log",
    group:
        after_simulation
    priority: 2
    resources:
        **needs(bytes_each=50, microseconds_each=1),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/annotate_causes.py"


contents.add(rules.annotate_causes)


rule annotate_addresses:
    """Who lives with whom, and where. Men's callings decide who keeps a servant."""
    input:
        **POPULATION,
        integrity=rules.check_integrity.output.integrity,
        residences=rules.simulate_target.output.residences,
        parishes=rules.parse_parishes.output.parishes,
        streets=rules.parse_geography.output.streets,
        households=rules.parse_geography.output.households,
        occupations=PARSED / "parsed/occupations.parquet",
        seed=rules.choose_seed.output.seed,
    output:
        addresses=ADDRESSES / "annotations/addresses.parquet",
        streets=ADDRESSES / "annotations/streets.parquet",
        periods=ADDRESSES / "periods/households-target.csv",
    params:
        **periods_until("tE"),
        factor=setting("over_sized_geography_factor"),
        model=setting("occupation_model"),
        code=[code_of("households"), code_of("identities")],
    log:
        ADDRESSES / "log/annotate_addresses.log",
    group:
        after_simulation
    priority: 4
    resources:
        **needs(bytes_each=150, microseconds_each=9, street_files=2),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/annotate_addresses.py"


contents.add(rules.annotate_addresses)


rule annotate_occupations:
    """It follows the households, since servants must be in service."""
    input:
        **POPULATION,
        residences=rules.simulate_target.output.residences,
        addresses=rules.annotate_addresses.output.addresses,
        parsed=PARSED / "parsed/occupations.parquet",
        seed=rules.choose_seed.output.seed,
    output:
        occupations=ADDRESSES / "annotations/occupations.parquet",
        classes=ADDRESSES / "annotations/classes.parquet",
        periods=ADDRESSES / "periods/occupations-target.csv",
    params:
        **periods_until("tE"),
        model=setting("occupation_model"),
        code=code_of("identities"),
    log:
        ADDRESSES / "log/annotate_occupations.log",
    group:
        after_simulation
    priority: 4
    resources:
        **needs(bytes_each=150, microseconds_each=6),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/annotate_occupations.py"


contents.add(rules.annotate_occupations)


ANNOTATED = {
    "names": rules.annotate_names.output.labels,
    "causes": rules.annotate_causes.output.labels,
    "occupations": rules.annotate_occupations.output.occupations,
    "addresses": rules.annotate_addresses.output.addresses,
    "streets": rules.annotate_addresses.output.streets,
}
