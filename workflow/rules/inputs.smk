from valipop_core.inputs.properties import GROUPS
from valipop_core.pipeline.last_parishes import parish_digest

PARSED = folder("var_data_files")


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
    priority: lambda wildcards: 4 if wildcards.group == "demography" else 0
    resources:
        **needs(),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/parse.py"


contents.add(rules.parse, group=GROUPS)


rule parse_parishes:
    """All that the simulation knows of the geography. It reruns only when the parishes themselves change."""
    output:
        parishes=PARSED / "parsed/parishes.parquet",
    params:
        folder=setting("var_data_files"),
        digest=setting("var_data_files", parish_digest),
        code=code_of("inputs"),
    log:
        PARSED / "log/parse_parishes.log",
    priority: 4
    resources:
        **needs(street_files=8),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/parse_parishes.py"


contents.add(rules.parse_parishes)


rule parse_geography:
    """The household tables come along, since the same stage reads them and a job of their own would cost more."""
    output:
        streets=PARSED / "parsed/streets.parquet",
        households=PARSED / "parsed/households.parquet",
    params:
        folder=setting("var_data_files"),
        fingerprint=fingerprint_of("geography"),
        households=fingerprint_of("households"),
        code=code_of("inputs"),
    log:
        PARSED / "log/parse_geography.log",
    priority: 1
    resources:
        **needs(street_files=8),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/parse_geography.py"


contents.add(rules.parse_geography)
