SEED = folder(keys.SeedSettings)
BASE = folder(PARSED, keys.StructureSettings)
PRELIMINARY = folder(PRELIMINARY_PERIODS, SEED, BASE, keys.SimulationSettings)
TARGET = folder(PRELIMINARY, PERIODS)


rule choose_seed:
    output:
        seed=SEED / "seed.json",
    params:
        seed=seed_if_deterministic,
    log:
        SEED / "log/choose_seed.log",
    localrule: True
    priority: LONGEST_CHAIN
    threads: 1
    resources:
        **needs(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/choose_seed.py"


rule parse_structure:
    input:
        code=source_of("simulation"),
    output:
        structure=BASE / "parsed/base_population.parquet",
    params:
        folder=setting("var_data_files"),
        fingerprint=fingerprint_of("structure"),
        settings=only(keys.StructureSettings),
    log:
        BASE / "log/parse_structure.log",
    localrule: True
    priority: LONGEST_CHAIN
    threads: 1
    resources:
        **needs(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/parse_structure.py"


STRUCTURE = jobs(rules.parse_structure, when=setting("initial_population", lambda start: start == "structure"))


rule simulate_preliminary:
    input:
        structure=outputs(STRUCTURE),
        **rates_for("demography", phase="preliminary"),
        seed=rules.choose_seed.output.seed,
        code=source_of("simulation"),
    output:
        state=expand(PRELIMINARY / "preliminary/{part}.parquet", part=["people", "partnerships"], allow_missing=True),
        unmet=PRELIMINARY / "preliminary/unmet.csv",
    params:
        settings=only(keys.SimulationSettings),
    log:
        PRELIMINARY / "log/simulate_preliminary.log",
    priority: LONGEST_CHAIN
    threads: 1
    resources:
        **needs(bytes_each=220, microseconds_each=20),
    conda:
        ENVIRONMENT
    script:
        "../scripts/simulate_preliminary.py"


rule simulate_target:
    input:
        structure=outputs(STRUCTURE),
        **rates_for("demography"),
        state=rules.simulate_preliminary.output.state,
        seed=rules.choose_seed.output.seed,
        code=source_of("simulation"),
    output:
        people=TARGET / "population/people.parquet",
        partnerships=TARGET / "population/partnerships.parquet",
        unmet=TARGET / "population/unmet.csv",
    params:
        settings=only(keys.SimulationSettings),
        end=setting("tE", str),
    log:
        TARGET / "log/simulate_target.log",
    priority: LONGEST_CHAIN
    threads: 1
    resources:
        **needs(bytes_each=220, microseconds_each=20),
    conda:
        ENVIRONMENT
    script:
        "../scripts/simulate_target.py"


POPULATION = {
    "people": rules.simulate_target.output.people,
    "partnerships": rules.simulate_target.output.partnerships,
}


rule check_integrity:
    input:
        **POPULATION,
        code=source_of("population"),
    output:
        integrity=TARGET / "population/integrity.json",
    params:
        gestation=setting("min_gestation_period", keys.days_in),
        spacing=setting("min_birth_spacing", keys.days_in),
        end=setting("tE", str),
    log:
        TARGET / "log/check_integrity.log",
    group:
        after_simulation
    priority: LONGEST_CHAIN
    threads: 1
    resources:
        **needs(bytes_each=130, microseconds_each=5),
    conda:
        ENVIRONMENT
    script:
        "../scripts/check_integrity.py"


SIMULATION = [jobs(rules.choose_seed), STRUCTURE, jobs(rules.simulate_preliminary)]
PEOPLE = [jobs(rules.simulate_target), jobs(rules.check_integrity)]
