from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import StructureSettings
from valipop_core.inputs.structure_choice import choose_structure
from valipop_core.pipeline.job import stage
from valipop_core.storage.inputs import write_structure

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    structure = choose_structure(Path(snakemake.params.folder), StructureSettings(**snakemake.params.settings))
    write_structure(structure, snakemake.output.structure)
