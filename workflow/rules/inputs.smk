from valipop_core.inputs.properties import GROUPS

PARSED = folder("var_data_files")
PRELIMINARY_PERIODS = folder(PARSED, "tS", "t0", "input_width")
PERIODS = folder(PARSED, "tS", "tE", "input_width")


wildcard_constraints:
    group="|".join(GROUPS),


rule parse:
    """Files are tracked by their content, so one that is replaced by an older copy is noticed too."""
    output:
        parsed=PARSED / "parsed/{group}.parquet",
    params:
        folder=setting("var_data_files"),
        fingerprint=fingerprint_of(),
        code=code_of("inputs"),
    log:
        PARSED / "log/parse_{group}.log",
    localrule: True
    priority: lambda wildcards: 3 if wildcards.group == "demography" else 0
    resources:
        **needs(),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/parse.py"


contents.add(rules.parse, group=GROUPS)


rule assign_periods:
    input:
        parsed=rules.parse.output.parsed,
    output:
        periods=PERIODS / "periods/{group}-target.parquet",
        csv=PERIODS / "periods/{group}-target.csv",
    params:
        start=setting("tS"),
        end=setting("tE"),
        months=setting("input_width", keys.months_in),
        code=code_of("inputs"),
    log:
        PERIODS / "log/assign_periods_{group}_target.log",
    localrule: True
    priority: lambda wildcards: 3 if wildcards.group == "demography" else 0
    resources:
        **needs(),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/assign_periods.py"


contents.add(rules.assign_periods, group=GROUPS)


rule assign_preliminary_periods:
    """A rule of its own, so that variants which differ in tE share it."""
    input:
        parsed=rules.parse.output.parsed,
    output:
        periods=PRELIMINARY_PERIODS / "periods/{group}-preliminary.parquet",
        csv=PRELIMINARY_PERIODS / "periods/{group}-preliminary.csv",
    params:
        start=setting("tS"),
        end=setting("t0"),
        months=setting("input_width", keys.months_in),
        code=code_of("inputs"),
    log:
        PRELIMINARY_PERIODS / "log/assign_periods_{group}_preliminary.log",
    localrule: True
    priority: lambda wildcards: 3 if wildcards.group == "demography" else 0
    resources:
        **needs(),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/assign_periods.py"


contents.add(rules.assign_preliminary_periods, group=["demography"])


rule parse_geography:
    """The household tables come along, since the same stage reads them and a job of their own would cost more."""
    output:
        streets=PARSED / "annotations/streets.parquet",
        households=PARSED / "parsed/households.parquet",
    params:
        folder=setting("var_data_files"),
        fingerprint=fingerprint_of("geography"),
        households=fingerprint_of("households"),
        code=code_of("inputs"),
    log:
        PARSED / "log/parse_geography.log",
    resources:
        **needs(street_files=8),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/parse_geography.py"


contents.add(rules.parse_geography)
