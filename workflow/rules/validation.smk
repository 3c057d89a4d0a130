rule count_tables:
    input:
        **POPULATION,
        **rates_for("demography"),
        code=source_of("validation"),
    output:
        tables=expand(RUN / "tables/{name}-CT.csv", name=TABLES),
    params:
        settings=settings.only(keys.TableSettings),
    log:
        RUN / "log/count_tables.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/count_tables.py"


rule fit_gee:
    input:
        table=RUN / "tables/{table}-CT.csv",
        parsed=rates_for("demography")["parsed"],
        code=source_of("validation"),
    output:
        fit=RUN / "validation/gee-{table}.json",
    params:
        engine=settings.validation_engine,
        years=settings.validation_years,
    log:
        RUN / "log/fit_gee_{table}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/fit_gee.py"


rule check_fidelity:
    input:
        structure=STRUCTURE,
        **POPULATION,
        **rates_for("demography"),
        code=source_of("validation"),
    output:
        summary=RUN / "validation/fidelity.json",
        comparisons=RUN / "validation/fidelity.csv",
        tallies=RUN / "validation/tallies.parquet",
    params:
        settings=settings.only(keys.FidelitySettings),
    log:
        RUN / "log/check_fidelity.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/check_fidelity.py"


FITS = expand(rules.fit_gee.output.fit, table=TABLES) if settings.output_tables else []
