rule record_provenance:
    input:
        results=contents.outputs(),
        seed=rules.choose_seed.output.seed,
    output:
        provenance=RUN / "provenance.json",
    params:
        settings=setting(keys.Settings),
        fingerprints=setting("var_data_files", fingerprints_in),
        profiles=setting(keys.Settings, profile_texts),
        code=code_of("provenance"),
    log:
        RUN / "log/record_provenance.log",
    group:
        after_simulation
    threads: 2
    resources:
        **needs(bytes_each=10, microseconds_each=4),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/record_provenance.py"


contents.add(rules.record_provenance)
