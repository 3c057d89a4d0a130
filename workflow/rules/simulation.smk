def structure_fingerprint(wildcards):
    return fingerprint(Path(settings.var_data_files), "structure")


rule choose_seed:
    output:
        seed=RUN / "seed.json",
    params:
        seed=settings.seed if settings.deterministic else None,
    log:
        RUN / "log/choose_seed.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/choose_seed.py"


rule parse_structure:
    input:
        code=source_of("simulation"),
    output:
        structure=RUN / "parsed/base_population.parquet",
    params:
        folder=settings.var_data_files,
        fingerprint=structure_fingerprint,
        settings=settings.only(keys.StructureSettings),
    log:
        RUN / "log/parse_structure.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/parse_structure.py"


STRUCTURE = rules.parse_structure.output.structure if settings.initial_population == "structure" else []


rule simulate_preliminary:
    input:
        structure=STRUCTURE,
        **rates_for("demography", phase="preliminary"),
        seed=rules.choose_seed.output.seed,
        code=source_of("simulation"),
    output:
        state=expand(RUN / "preliminary/{part}.parquet", part=["people", "partnerships"]),
        unmet=RUN / "preliminary/unmet.csv",
    params:
        settings=settings.only(keys.SimulationSettings),
    log:
        RUN / "log/simulate_preliminary.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/simulate_preliminary.py"


rule simulate_target:
    input:
        structure=STRUCTURE,
        **rates_for("demography"),
        state=rules.simulate_preliminary.output.state,
        seed=rules.choose_seed.output.seed,
        code=source_of("simulation"),
    output:
        people=RUN / "population/people.parquet",
        partnerships=RUN / "population/partnerships.parquet",
        unmet=RUN / "population/unmet.csv",
    params:
        settings=settings.only(keys.SimulationSettings),
        end=str(settings.tE),
    log:
        RUN / "log/simulate_target.log",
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
        integrity=RUN / "population/integrity.json",
    params:
        gestation=keys.days_in(settings.min_gestation_period),
        spacing=keys.days_in(settings.min_birth_spacing),
        end=str(settings.tE),
    log:
        RUN / "log/check_integrity.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/check_integrity.py"
