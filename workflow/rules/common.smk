from valipop_core.cli.workflow import announce_start, claim_until_exit, finish_at_exit, load_settings, source_of
from valipop_core.config import settings as keys
from valipop_core.inputs.properties import GROUPS, fingerprint
from valipop_core.provenance.hashes import input_fingerprints
from valipop_core.validation.score import TABLES

settings = load_settings(config)
RUN = settings.run_folder
ENVIRONMENT = "../../envs/valipop.yaml"


wildcard_constraints:
    group="|".join(GROUPS),
    phase="preliminary|target",
    table="|".join(TABLES),


onstart:
    announce_start(settings)
    claim_until_exit(RUN)


onsuccess:
    finish_at_exit(settings, succeeded=True)


onerror:
    finish_at_exit(settings, succeeded=False)


def rates_for(group, phase="target"):
    return {
        "parsed": RUN / f"parsed/{group}.parquet",
        "periods": RUN / f"periods/{group}-{phase}.parquet",
    }


def input_fingerprint(wildcards):
    return fingerprint(Path(settings.var_data_files), wildcards.group)


def period_end(wildcards):
    return str(settings.t0 if wildcards.phase == "preliminary" else settings.tE)
