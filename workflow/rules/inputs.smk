PARSED = folder("var_data_files")
PRELIMINARY_PERIODS = folder(PARSED, "tS", "t0", "input_width")
PERIODS = folder(PARSED, "tS", "tE", "input_width")


rule parse:
    """Files are tracked by their content, so one that is replaced by an older copy is noticed too."""
    input:
        code=source_of("inputs"),
    output:
        parsed=PARSED / "parsed/{group}.parquet",
    params:
        folder=setting("var_data_files"),
        fingerprint=fingerprint_of(),
    log:
        PARSED / "log/parse_{group}.log",
    localrule: True
    priority: demography_first
    threads: 1
    resources:
        **needs(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/parse.py"


rule assign_periods:
    input:
        parsed=rules.parse.output.parsed,
        code=source_of("inputs"),
    output:
        periods=PERIODS / "periods/{group}-target.parquet",
        csv=PERIODS / "periods/{group}-target.csv",
    params:
        start=setting("tS", str),
        end=setting("tE", str),
        months=setting("input_width", keys.months_in),
    log:
        PERIODS / "log/assign_periods_{group}_target.log",
    localrule: True
    priority: demography_first
    threads: 1
    resources:
        **needs(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/assign_periods.py"


rule assign_preliminary_periods:
    """A rule of its own, so that variants which differ in tE share it."""
    input:
        parsed=rules.parse.output.parsed,
        code=source_of("inputs"),
    output:
        periods=PRELIMINARY_PERIODS / "periods/{group}-preliminary.parquet",
        csv=PRELIMINARY_PERIODS / "periods/{group}-preliminary.csv",
    params:
        start=setting("tS", str),
        end=setting("t0", str),
        months=setting("input_width", keys.months_in),
    log:
        PRELIMINARY_PERIODS / "log/assign_periods_{group}_preliminary.log",
    localrule: True
    priority: demography_first
    threads: 1
    resources:
        **needs(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/assign_periods.py"


rule parse_geography:
    input:
        code=source_of("inputs"),
    output:
        streets=PARSED / "annotations/streets.parquet",
    params:
        folder=setting("var_data_files"),
        fingerprint=fingerprint_of("geography"),
    log:
        PARSED / "log/parse_geography.log",
    threads: 1
    resources:
        **needs(street_files=8),
    conda:
        ENVIRONMENT
    script:
        "../scripts/parse_geography.py"


INPUTS = [
    jobs(rules.parse, group=GROUPS),
    jobs(rules.assign_periods, group=GROUPS),
    jobs(rules.assign_preliminary_periods, group="demography"),
]
