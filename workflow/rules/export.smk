rule write_records:
    input:
        **POPULATION,
        integrity=rules.check_integrity.output.integrity,
        labels=ANNOTATIONS,
        code=source_of("export"),
    output:
        records=expand(RUN / "records/{kind}_records.csv", kind=["birth", "death", "marriage"]),
    params:
        settings=settings.only(keys.RecordSettings),
    log:
        RUN / "log/write_records.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/write_records.py"


EXPORTS = [] if settings.output_record_format == "NONE" else rules.write_records.output.records
