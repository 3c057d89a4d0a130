DATA = [*PEOPLE, *ANNOTATIONS, *EXPORTS, COUNTS]
STAGES = [*INPUTS, *SIMULATION, *DATA, FITS, jobs(rules.check_fidelity)]


rule gather_variant:
    """The links are not outputs, because Snakemake touches those, and so would touch the shared files."""
    input:
        results=outputs(*STAGES),
        code=source_of("comparison"),
    output:
        listing=RUN / "shared.json",
    params:
        settings=only(keys.Settings),  # Any change outdates the variant's report.
        logs=logs(*STAGES),
    log:
        RUN / "log/gather_variant.log",
    group:
        after_simulation
    threads: 1
    resources:
        **needs(),
    conda:
        ENVIRONMENT
    script:
        "../scripts/gather_variant.py"


GATHERED = rules.gather_variant.output if settings.sweep else []
