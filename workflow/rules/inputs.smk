rule parse:
    """Files are tracked by their content, so one that is replaced by an older copy is noticed too."""
    input:
        code=source_of("inputs"),
    output:
        parsed=RUN / "parsed/{group}.parquet",
    params:
        folder=settings.var_data_files,
        fingerprint=input_fingerprint,
    log:
        RUN / "log/parse_{group}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/parse.py"


rule assign_periods:
    input:
        parsed=rules.parse.output.parsed,
        code=source_of("inputs"),
    output:
        periods=RUN / "periods/{group}-{phase}.parquet",
        csv=RUN / "periods/{group}-{phase}.csv",
    params:
        start=str(settings.tS),
        end=period_end,
        months=keys.months_in(settings.input_width),
    log:
        RUN / "log/assign_periods_{group}_{phase}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/assign_periods.py"


rule parse_geography:
    input:
        code=source_of("inputs"),
    output:
        streets=RUN / "annotations/streets.parquet",
    params:
        folder=settings.var_data_files,
        fingerprint=lambda wildcards: fingerprint(Path(settings.var_data_files), "geography"),
    log:
        RUN / "log/parse_geography.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/parse_geography.py"
