SEED = folder(keys.SeedSettings)
BASE = folder(PARSED, keys.StructureSettings)
PRELIMINARY = folder(SEED, BASE, keys.SimulationSettings, "input_width")
TARGET = folder(PRELIMINARY, "tE")
STATE_PARTS = ("people", "partnerships", "whereabouts", "moves")


rule choose_seed:
    output:
        seed=SEED / "seed.json",
    params:
        seed=setting(keys.SeedSettings, lambda given: given["seed"] if given["deterministic"] else None),
    log:
        SEED / "log/choose_seed.log",
    localrule: True
    priority: 4
    resources:
        **needs(),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/choose_seed.py"


contents.add(rules.choose_seed)


rule parse_structure:
    output:
        structure=BASE / "parsed/base_population.parquet",
    params:
        folder=setting("var_data_files"),
        fingerprint=fingerprint_of("structure"),
        lifetables=fingerprint_of("demography"),
        settings=setting(keys.StructureSettings),
        code=code_of("simulation"),
    log:
        BASE / "log/parse_structure.log",
    localrule: True
    priority: 4
    resources:
        **needs(),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/parse_structure.py"


contents.add(rules.parse_structure, when=lambda run: run.initial_population == "structure")


rule simulate_preliminary:
    input:
        structure=contents.outputs(rules.parse_structure),
        parsed=PARSED / "parsed/demography.parquet",
        parishes=parishes_if_local,
        seed=rules.choose_seed.output.seed,
    output:
        state=expand(PRELIMINARY / "preliminary/{part}.parquet", part=STATE_PARTS, allow_missing=True),
        unmet=PRELIMINARY / "preliminary/unmet.csv",
        periods=PRELIMINARY / "periods/demography-preliminary.csv",
    params:
        **periods_until("t0"),
        settings=setting(keys.SimulationSettings),
        code=code_of("simulation"),
    log:
        PRELIMINARY / "log/simulate_preliminary.log",
    priority: 4
    resources:
        **needs(bytes_each=100, microseconds_each=4),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/simulate_preliminary.py"


contents.add(rules.simulate_preliminary)


rule simulate_target:
    input:
        structure=contents.outputs(rules.parse_structure),
        parsed=PARSED / "parsed/demography.parquet",
        parishes=parishes_if_local,
        state=rules.simulate_preliminary.output.state,
        seed=rules.choose_seed.output.seed,
    output:
        people=TARGET / "population/people.parquet",
        partnerships=TARGET / "population/partnerships.parquet",
        residences=TARGET / "population/residences.parquet",
        unmet=TARGET / "population/unmet.csv",
        periods=TARGET / "periods/demography-target.csv",
        stored=TARGET / "periods/demography-target.parquet",
    params:
        **periods_until("tE"),
        settings=setting(keys.SimulationSettings),
        code=code_of("simulation"),
    log:
        TARGET / "log/simulate_target.log",
    priority: 4
    resources:
        **needs(bytes_each=190, microseconds_each=8),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/simulate_target.py"


contents.add(rules.simulate_target)


POPULATION = {
    "people": rules.simulate_target.output.people,
    "partnerships": rules.simulate_target.output.partnerships,
}
PLACES = {
    "residences": rules.simulate_target.output.residences,
    "parishes": rules.parse_parishes.output.parishes,
}


rule check_integrity:
    input:
        **POPULATION,
        **PLACES,
    output:
        integrity=TARGET / "population/integrity.json",
    params:
        settings=setting(keys.IntegritySettings),
        code=code_of("population"),
    log:
        TARGET / "log/check_integrity.log",
    group:
        after_simulation
    priority: 4
    resources:
        **needs(bytes_each=80, microseconds_each=2),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/check_integrity.py"


contents.add(rules.check_integrity)
