from valipop_core.linkage.tasks import link_tables

GRAPHS = folder(NAMES, ADDRESSES)
RECORDS = folder(GRAPHS, keys.RecordSettings)
CENSUSES = folder(GRAPHS, "census_dates")
LINKS = TRANSCRIBED = folder(RECORDS, CENSUSES, "record_noise", "output_links")

with hooks.refusing():  # A fault in a profile shows before the simulation starts.
    for run in folders.every_run:
        profile_rates(folders.roughly(run).record_noise)
        customs_param()(run)


# A rule's outputs cannot differ between the variants of a sweep, so these are the tables that any of them has.
LINK_TABLES = sorted({name for run in folders.every_run for name in link_tables([*census_nights(folders.roughly(run))])})


rule write_records:
    input:
        **POPULATION,
        **ANNOTATED,
    output:
        records=expand(RECORDS / "records/{kind}_records.csv", kind=RECORD_KINDS, allow_missing=True),
    params:
        settings=setting(keys.RecordSettings),
        end=setting("tE"),
        customs=customs_param(),
        code=code_of("records"),
    log:
        RECORDS / "log/write_records.log",
    group:
        after_simulation
    priority: 4
    resources:
        **needs(bytes_each=160, microseconds_each=7, street_files=2),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/write_records.py"


contents.add(rules.write_records, when=lambda run: run.output_record_format != "NONE")


rule write_census:
    """A job knows only its own date, so adding another leaves it cached."""
    input:
        **POPULATION,
        **ANNOTATED,
    output:
        census=CENSUSES / "census/{year}.csv",
    wildcard_constraints:
        year=r"\d+",
    params:
        night=lambda wildcards: str(census_nights(folders.roughly(wildcards))[int(wildcards.year)]),
        local_lives=setting("local_lives"),
        end=setting("tE"),
        customs=customs_param(),
        code=code_of("records"),
    log:
        CENSUSES / "log/write_census_{year}.log",
    group:
        after_simulation
    resources:
        **needs(bytes_each=260, microseconds_each=3, street_files=2),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/write_census.py"


contents.add(rules.write_census, year=lambda run: map(str, census_nights(run)))


rule write_transcribed:
    """The files can differ between the variants of a sweep, so there the output is their folder."""
    input:
        **POPULATION,
        **ANNOTATED,
    output:
        files=(
            directory(TRANSCRIBED / "transcribed")
            if settings.sweep
            else [TRANSCRIBED / "transcribed" / name for name in transcribed_files(settings)]
        ),
    params:
        profile=setting("record_noise", profile_rates),
        settings=setting(keys.RecordSettings),
        with_records=lambda wildcards: has_records(folders.roughly(wildcards)),
        nights=nights_of,
        end=setting("tE"),
        local_lives=setting("local_lives"),
        customs=customs_param(),
        code=code_of("noise"),
    log:
        TRANSCRIBED / "log/write_transcribed.log",
    group:
        after_simulation
    priority: 5
    resources:
        **needs(bytes_each=450, microseconds_each=40, street_files=2),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/write_transcribed.py"


contents.add(rules.write_transcribed, when=lambda run: run.record_noise != "none")


rule write_links:
    """With noise, the blind records take their errors from the log of the transcribed ones."""
    input:
        **POPULATION,
        **ANNOTATED,
        transcribed=contents.outputs(rules.write_transcribed),
    output:
        tables=expand(LINKS / "links/{table}.csv", table=LINK_TABLES, allow_missing=True),
        contents=LINKS / "links/links.json",
    params:
        settings=setting(keys.RecordSettings),
        nights=nights_of,
        profile=setting("record_noise", profile_rates),
        end=setting("tE"),
        local_lives=setting("local_lives"),
        customs=customs_param(),
        code=code_of("linkage"),
    log:
        LINKS / "log/write_links.log",
    group:
        after_simulation
    priority: 4
    # With noise it is the last long job, so another core is free.
    threads: lambda wildcards: 1 + (folders.roughly(wildcards).record_noise != "none")
    resources:
        **needs(bytes_each=400, microseconds_each=30, street_files=2),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/write_links.py"


contents.add(rules.write_links, when=lambda run: run.output_links)


rule write_graph:
    input:
        **POPULATION,
        **ANNOTATED,
    output:
        graph=CENSUSES / "graphs/graph.{suffix}",
    params:
        nights=lambda wildcards: nights_of(wildcards) if wildcards.suffix == "ged" else [],
        end=setting("tE"),
        code=code_of("graphs"),
    log:
        CENSUSES / "log/write_graph_{suffix}.log",
    group:
        after_simulation
    resources:
        **needs(bytes_each=300, microseconds_each=20, street_files=2),
    conda:
        "../../envs/valipop.yaml"
    script:
        "../scripts/write_graph.py"


contents.add(rules.write_graph, suffix=lambda run: run.graph_suffixes)
