DATA = [
    *rules.simulate_target.output,
    *rules.check_integrity.output,
    *ANNOTATIONS,
    *EXPORTS,
    *(rules.count_tables.output if settings.output_tables else []),
]
RESULTS = [*DATA, *FITS, *rules.check_fidelity.output, *rules.summarise.output, *rules.write_report.output]
RESULTS += expand(rules.parse.output, group=["demography", "names", "causes"])


rule data:
    """What `valipop reproduce` makes again."""
    input:
        DATA,


rule record_provenance:
    input:
        results=RESULTS,
        seed=rules.choose_seed.output.seed,
        code=source_of("provenance"),
    output:
        provenance=RUN / "provenance.json",
    params:
        settings=settings.only(keys.Settings),
        fingerprints=input_fingerprints(Path(settings.var_data_files)),
    log:
        RUN / "log/record_provenance.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/record_provenance.py"
