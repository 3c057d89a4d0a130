rule summarise:
    """It waits for every other stage, so a summary means that the run is whole."""
    input:
        people=rules.simulate_target.output.people,
        seed=rules.choose_seed.output.seed,
        fidelity=rules.check_fidelity.output.summary,
        fits=FITS,
        finished=[rules.check_integrity.output.integrity, *ANNOTATIONS, *EXPORTS],
        code=source_of("report"),
    output:
        summary=RUN / "validation/summary.json",
    params:
        settings=settings.only(keys.Settings),
    log:
        RUN / "log/summarise.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/summarise.py"


rule draw_figures:
    input:
        people=rules.simulate_target.output.people,
        tallies=rules.check_fidelity.output.tallies,
        code=source_of("report"),
    output:
        figures=directory(RUN / "figures"),
    params:
        settings=settings.only(keys.FidelitySettings),
    log:
        RUN / "log/draw_figures.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/draw_figures.py"


rule write_report:
    input:
        summary=rules.summarise.output.summary,
        figures=rules.draw_figures.output.figures,
        comparisons=rules.check_fidelity.output.comparisons,
        fits=FITS,
        unmet=rules.simulate_target.output.unmet,
        code=source_of("report"),
    output:
        report=RUN / "report.html",
    log:
        RUN / "log/write_report.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/write_report.py"
