from valipop_core.foundation.link_tasks import TASKS


rule write_records:
    input:
        **POPULATION,
        **ANNOTATED,
        code=source_of("export"),
    output:
        records=expand(RUN / "records/{kind}_records.csv", kind=["birth", "death", "marriage"]),
    params:
        settings=settings.only(keys.RecordSettings),
        end=str(settings.tE),
    log:
        RUN / "log/write_records.log",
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
        records=expand(RUN / "links/{kind}_records.csv", kind=["birth", "death", "marriage"]),
        truth=expand(RUN / "links/{table}.csv", table=["roles", *TASKS]),
        contents=RUN / "links/links.json",
    params:
        settings=settings.only(keys.RecordSettings),
        end=str(settings.tE),
    log:
        RUN / "log/write_links.log",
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
        graph=RUN / "graphs/graph.{suffix}",
    params:
        end=str(settings.tE),
    log:
        RUN / "log/write_graph_{suffix}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/write_graph.py"


EXPORTS = [
    *(rules.write_records.output if settings.output_record_format != "NONE" else []),
    *(rules.write_links.output if settings.output_links else []),
    *(RUN / "graphs" / keys.GRAPH_FILES[name] for name in settings.graph_formats),
]
