COUNTED = folder(TARGET, keys.TableSettings)
FITTED = folder(COUNTED, "validation_engine", "validation_years")
CHECKED = folder(TARGET, keys.FidelitySettings)


rule count_tables:
    input:
        **POPULATION,
        **rates_for("demography"),
        code=source_of("validation"),
    output:
        tables=expand(COUNTED / "tables/{name}-CT.csv", name=TABLES, allow_missing=True),
    params:
        settings=only(keys.TableSettings),
    log:
        COUNTED / "log/count_tables.log",
    group:
        after_simulation
    priority: SIDE_CHAIN
    threads: 1
    resources:
        **needs(bytes_each=190, microseconds_each=5),
    conda:
        ENVIRONMENT
    script:
        "../scripts/count_tables.py"


rule fit_gee:
    input:
        table=COUNTED / "tables/{table}-CT.csv",
        parsed=rates_for("demography")["parsed"],
        code=source_of("validation"),
    output:
        fit=FITTED / "validation/gee-{table}.json",
    params:
        engine=setting("validation_engine"),
        years=setting("validation_years"),
    log:
        FITTED / "log/fit_gee_{table}.log",
    group:
        after_simulation
    threads: 1
    resources:
        **needs(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/fit_gee.py"


rule check_fidelity:
    input:
        structure=outputs(STRUCTURE),
        **POPULATION,
        **rates_for("demography"),
        code=source_of("validation"),
    output:
        summary=CHECKED / "validation/fidelity.json",
        comparisons=CHECKED / "validation/fidelity.csv",
        tallies=CHECKED / "validation/tallies.parquet",
    params:
        settings=only(keys.FidelitySettings),
    log:
        CHECKED / "log/check_fidelity.log",
    group:
        after_simulation
    priority: SIDE_CHAIN
    threads: 1
    resources:
        **needs(bytes_each=160, microseconds_each=8),
    conda:
        ENVIRONMENT
    script:
        "../scripts/check_fidelity.py"


COUNTS = jobs(rules.count_tables, when=setting("output_tables"))
FITS = jobs(rules.fit_gee, when=setting("output_tables"), table=TABLES)
