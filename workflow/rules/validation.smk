from valipop_core.validation.score import TABLES

COUNTED = folder(TARGET, keys.TableSettings)
FITTED = folder(COUNTED, "validation_engine", "validation_years")
TALLIED = folder(TARGET, keys.FidelitySettings)
CHECKED = folder(TALLIED, ADDRESSES)


rule count_tables:
    input:
        **POPULATION,
        residences=rules.simulate_target.output.residences,
        parishes=parishes_if_local,
        parsed=PARSED / "parsed/demography.parquet",
        periods=rules.simulate_target.output.stored,
    output:
        tables=expand(COUNTED / "tables/{name}-CT.csv", name=TABLES, allow_missing=True),
    params:
        settings=setting(keys.TableSettings),
        code=code_of("validation"),
    log:
        COUNTED / "log/count_tables.log",
    group:
        after_simulation
    priority: 1
    resources:
        **needs(bytes_each=70, microseconds_each=3),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/count_tables.py"


contents.add(rules.count_tables, when=lambda run: run.output_tables)


rule data:
    """All that stands above, which is what `valipop reproduce` makes again."""
    input:
        contents.outputs_of_every_run(),


rule fit_gee:
    """One job fits all five models, since starting either engine takes longer than most of the fits."""
    input:
        tables=rules.count_tables.output.tables,
        parsed=PARSED / "parsed/demography.parquet",
    output:
        fits=expand(FITTED / "validation/gee-{name}.json", name=TABLES, allow_missing=True),
    params:
        engine=setting("validation_engine"),
        years=setting("validation_years"),
        code=code_of("validation"),
    log:
        FITTED / "log/fit_gee.log",
    group:
        after_simulation
    resources:
        **needs(),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/fit_gee.py"


contents.add(rules.fit_gee, when=lambda run: run.output_tables)


rule tally_events:
    """Apart from the verdict, so that the figures need not wait for the occupations."""
    input:
        structure=contents.outputs(rules.parse_structure),
        **POPULATION,
        **PLACES,
        parsed=PARSED / "parsed/demography.parquet",
        periods=rules.simulate_target.output.stored,
    output:
        tallies=TALLIED / "validation/tallies.parquet",
    params:
        settings=setting(keys.FidelitySettings),
        code=code_of("validation"),
    log:
        TALLIED / "log/tally_events.log",
    group:
        after_simulation
    priority: 3
    resources:
        **needs(bytes_each=90, microseconds_each=3),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/tally_events.py"


contents.add(rules.tally_events)


rule check_fidelity:
    input:
        tallies=rules.tally_events.output.tallies,
        people=rules.simulate_target.output.people,
        occupations=rules.annotate_occupations.output.occupations,
        parsed=PARSED / "parsed/occupations.parquet",
    output:
        summary=CHECKED / "validation/fidelity.json",
        comparisons=CHECKED / "validation/fidelity.csv",
    params:
        **periods_until("tE"),
        model=setting("occupation_model"),
        settings=setting(keys.FidelitySettings),
        code=code_of("validation"),
    log:
        CHECKED / "log/check_fidelity.log",
    group:
        after_simulation
    priority: 3
    resources:
        **needs(bytes_each=90, microseconds_each=3),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/check_fidelity.py"


contents.add(rules.check_fidelity)
