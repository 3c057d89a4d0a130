rule summarise:
    """It waits for every other stage, so a summary means that the run is whole."""
    input:
        **POPULATION,
        seed=rules.choose_seed.output.seed,
        fidelity=rules.check_fidelity.output.summary,
        fits=contents.outputs(rules.fit_gee),
        results=contents.outputs(),
        gathered=GATHERED,
    output:
        summary=RUN / "validation/summary.json",
        details=RUN / f"detailed-results-{settings.run_name}.txt",
    params:
        settings=setting(keys.Settings),
        code=code_of("pipeline"),
    log:
        RUN / "log/summarise.log",
    group:
        after_simulation
    resources:
        **needs(bytes_each=50, microseconds_each=1),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/summarise.py"


contents.add(rules.summarise)


rule draw_figures:
    input:
        **PLACES,
        people=rules.simulate_target.output.people,
        tallies=rules.tally_events.output.tallies,
        gathered=GATHERED,
    output:
        figures=report(directory(RUN / "figures"), patterns=["{figure,[^0-9].*}.svg"], category="Figures", labels={"figure": "{figure}"}),
    params:
        settings=setting(keys.FidelitySettings),
        code=code_of("report"),
    log:
        RUN / "log/draw_figures.log",
    group:
        after_simulation
    priority: 3
    resources:
        **needs(bytes_each=90, microseconds_each=4),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/draw_figures.py"


# A variant of a sweep gets its report only on request, because drawing takes longer than a small simulation.
contents.add(rules.draw_figures, when=lambda _: not settings.sweep)


rule write_report:
    input:
        **POPULATION,
        **PLACES,
        summary=rules.summarise.output.summary,
        figures=rules.draw_figures.output.figures,
        comparisons=rules.check_fidelity.output.comparisons,
        fits=contents.outputs(rules.fit_gee),
        occupations=rules.annotate_occupations.output.occupations,
        classes=rules.annotate_occupations.output.classes,
        unmet=rules.simulate_target.output.unmet,
        records=contents.outputs(rules.write_records, rules.write_census),
        links=contents.outputs(rules.write_links),
    output:
        report=report(RUN / "report.html", category="Verdict", labels={"page": "report"}),
    params:
        code=code_of("pipeline"),
    log:
        RUN / "log/write_report.log",
    group:
        after_simulation
    resources:
        **needs(bytes_each=60, microseconds_each=1),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/write_report.py"


contents.add(rules.write_report, when=lambda _: not settings.sweep)
