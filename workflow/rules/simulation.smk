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


rule simulate_preliminary:
    input:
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
