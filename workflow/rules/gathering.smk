rule gather_variant:
    """The links are not outputs, because Snakemake touches those, and so would touch the shared files."""
    input:
        results=contents.outputs(),
    output:
        listing=RUN / "shared.json",
    params:
        settings=setting(keys.Settings),  # Any change outdates the variant's report.
        logs=contents.logs(),
        code=code_of("pipeline"),
    log:
        RUN / "log/gather_variant.log",
    group:
        after_simulation
    resources:
        **needs(),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/gather_variant.py"


GATHERED = rules.gather_variant.output if settings.sweep else []
