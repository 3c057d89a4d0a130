from snakemake.utils import min_version

from valipop_core.config.settings import Settings

min_version("9.27")

# A config that gives every key, as `valipop run` does, takes nothing from the example, not even a part of a sweep.
if not config.keys() >= Settings.model_fields.keys():

    configfile: Path(workflow.basedir, "config/config.yaml")


include: "workflow/rules/common.smk"
include: "workflow/rules/inputs.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/annotation.smk"
include: "workflow/rules/export.smk"
include: "workflow/rules/validation.smk"
include: "workflow/rules/gathering.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/provenance.smk"
include: "workflow/rules/comparison.smk"


rule all:
    default_target: True
    input:
        contents.outputs_of_every_run(),
        rules.compare_variants.output if settings.sweep else [],
