"""Lets `snakemake --cores 8` run the example from the project's root. The workflow itself is in workflow/."""


include: "workflow/Snakefile"


rule default:
    default_target: True
    input:
        rules.all.input,
