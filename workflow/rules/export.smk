from valipop_core.export.kinds import RECORD_KINDS
from valipop_core.linkage.tasks import TASKS

GRAPHS = folder(OCCUPATIONS, ADDRESSES)
RECORDS = folder(OCCUPATIONS, ADDRESSES, keys.RecordSettings)


rule write_records:
    input:
        **POPULATION,
        **ANNOTATED,
    output:
        records=expand(RECORDS / "records/{kind}_records.csv", kind=RECORD_KINDS, allow_missing=True),
    params:
        settings=setting(keys.RecordSettings),
        end=setting("tE"),
        code=code_of("export"),
    log:
        RECORDS / "log/write_records.log",
    group:
        after_simulation
    priority: 3
    resources:
        **needs(bytes_each=260, microseconds_each=16, street_files=2),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/write_records.py"


contents.add(rules.write_records, when=lambda run: run.output_record_format != "NONE")


rule write_links:
    input:
        **POPULATION,
        **ANNOTATED,
    output:
        records=expand(RECORDS / "links/{kind}_records.csv", kind=RECORD_KINDS, allow_missing=True),
        truth=expand(RECORDS / "links/{table}.csv", table=["roles", *TASKS], allow_missing=True),
        contents=RECORDS / "links/links.json",
    params:
        settings=setting(keys.RecordSettings),
        end=setting("tE"),
        code=code_of("linkage"),
    log:
        RECORDS / "log/write_links.log",
    group:
        after_simulation
    resources:
        **needs(bytes_each=400, microseconds_each=30, street_files=2),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/write_links.py"


contents.add(rules.write_links, when=lambda run: run.output_links)


rule write_graph:
    input:
        **POPULATION,
        **ANNOTATED,
    output:
        graph=GRAPHS / "graphs/graph.{suffix}",
    params:
        end=setting("tE"),
        code=code_of("export"),
    log:
        GRAPHS / "log/write_graph_{suffix}.log",
    group:
        after_simulation
    resources:
        **needs(bytes_each=300, microseconds_each=20, street_files=2),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/write_graph.py"


contents.add(rules.write_graph, suffix=lambda run: run.graph_suffixes)
