from valipop_core.foundation.link_tasks import TASKS

GRAPHS = folder(OCCUPATIONS, ADDRESSES)
RECORDS = folder(OCCUPATIONS, ADDRESSES, keys.RecordSettings)


rule write_records:
    input:
        **POPULATION,
        **ANNOTATED,
        code=source_of("export"),
    output:
        records=expand(RECORDS / "records/{kind}_records.csv", kind=["birth", "death", "marriage"], allow_missing=True),
    params:
        settings=only(keys.RecordSettings),
        end=setting("tE", str),
    log:
        RECORDS / "log/write_records.log",
    group:
        after_simulation
    priority: LONGEST_CHAIN
    threads: 1
    resources:
        **needs(bytes_each=260, microseconds_each=16, street_files=2),
    conda:
        ENVIRONMENT
    script:
        "../scripts/write_records.py"


rule write_links:
    input:
        **POPULATION,
        **ANNOTATED,
        code=source_of("export"),
    output:
        records=expand(RECORDS / "links/{kind}_records.csv", kind=["birth", "death", "marriage"], allow_missing=True),
        truth=expand(RECORDS / "links/{table}.csv", table=["roles", *TASKS], allow_missing=True),
        contents=RECORDS / "links/links.json",
    params:
        settings=only(keys.RecordSettings),
        end=setting("tE", str),
    log:
        RECORDS / "log/write_links.log",
    group:
        after_simulation
    threads: 1
    resources:
        **needs(bytes_each=400, microseconds_each=30, street_files=2),
    conda:
        ENVIRONMENT
    script:
        "../scripts/write_links.py"


rule write_graph:
    input:
        **POPULATION,
        **ANNOTATED,
        code=source_of("export"),
    output:
        graph=GRAPHS / "graphs/graph.{suffix}",
    params:
        end=setting("tE", str),
    log:
        GRAPHS / "log/write_graph_{suffix}.log",
    group:
        after_simulation
    threads: 1
    resources:
        **needs(bytes_each=300, microseconds_each=20, street_files=2),
    conda:
        ENVIRONMENT
    script:
        "../scripts/write_graph.py"


EXPORTS = [
    jobs(rules.write_records, when=setting("output_record_format", lambda name: name != "NONE")),
    jobs(rules.write_links, when=setting("output_links")),
    jobs(rules.write_graph, suffix=graph_suffixes),
]
