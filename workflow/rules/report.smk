rule summarise:
    """It waits for every other stage, so a summary means that the run is whole."""
    input:
        **POPULATION,
        seed=rules.choose_seed.output.seed,
        fidelity=rules.check_fidelity.output.summary,
        fits=outputs(FITS),
        integrity=rules.check_integrity.output.integrity,
        annotations=outputs(*ANNOTATIONS),
        exports=outputs(*EXPORTS),
        gathered=GATHERED,
        code=source_of("report"),
    output:
        summary=RUN / "validation/summary.json",
        details=RUN / f"detailed-results-{settings.run_name}.txt",
    params:
        settings=only(keys.Settings),
    log:
        RUN / "log/summarise.log",
    group:
        after_simulation
    threads: 1
    resources:
        **needs(bytes_each=120, microseconds_each=1),
    conda:
        ENVIRONMENT
    script:
        "../scripts/summarise.py"


rule draw_figures:
    input:
        people=rules.simulate_target.output.people,
        tallies=rules.check_fidelity.output.tallies,
        gathered=GATHERED,
        code=source_of("report"),
    output:
        figures=directory(RUN / "figures"),
    params:
        settings=only(keys.FidelitySettings),
    log:
        RUN / "log/draw_figures.log",
    group:
        after_simulation
    priority: SIDE_CHAIN
    threads: 1
    resources:
        **needs(bytes_each=120, microseconds_each=2),
    conda:
        ENVIRONMENT
    script:
        "../scripts/draw_figures.py"


rule write_report:
    input:
        summary=rules.summarise.output.summary,
        figures=rules.draw_figures.output.figures,
        comparisons=rules.check_fidelity.output.comparisons,
        fits=outputs(FITS),
        unmet=rules.simulate_target.output.unmet,
        code=source_of("report"),
    output:
        report=RUN / "report.html",
    log:
        RUN / "log/write_report.log",
    group:
        after_simulation
    threads: 1
    resources:
        **needs(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/write_report.py"
