"""A population in one call, with no folder and no Snakemake."""

import os
from io import BytesIO
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from valipop_core.config.entries import known_key
from valipop_core.config.reading import settings_of_call
from valipop_core.config.seed import draw_seed
from valipop_core.config.settings import TOO_FEW_DEATHS, Settings
from valipop_core.errors import ValipopError
from valipop_core.interface.run import Run
from valipop_core.interface.stages import Stages
from valipop_core.log import log
from valipop_core.numerics.long_tables import Batched
from valipop_core.paths import EXAMPLES, example_config, example_inputs
from valipop_core.storage.csv_writer import csv_bytes
from valipop_core.storage.files import PathLike
from valipop_core.storage.geography import parishes_table
from valipop_core.validation.r_probe import require_r


def simulate(inputs: PathLike, **keys: Any) -> Run:
    """Make a population from a folder of input statistics. It writes no file.

    `keys` are any config keys. `tS`, `t0`, `tE` and `t0_pop_size` are needed; if one is left out with an example's
    inputs, that example's config gives all that is left out. Giving `seed` makes the run repeatable. Otherwise one is
    drawn, and `run.summary["seed"]` has it.

    The population is made at once. Names, records, links, the verdict and the score are made when first used.

    >>> run = simulate(example_inputs(), t0_pop_size=2000, seed=1)
    >>> run.summary["verdict"]
    'pass'
    """
    settings = _settings(os.fspath(inputs), keys)
    for warning in settings.warnings():
        log.warning("%s", warning)
    if settings.output_tables and settings.validation_engine == "r":
        require_r()
    return RunInMemory(Stages(settings, settings.seed if settings.deterministic else draw_seed()))


def _settings(inputs: str, keys: dict[str, Any]) -> Settings:
    given = set(map(known_key, keys))
    if "var_data_files" in given:
        raise ValipopError("simulate(): the folder of inputs is the first argument, so leave out var_data_files.")
    needed = {key for key, field in Settings.model_fields.items() if field.is_required()} - {"var_data_files"}
    # A start from a structure needs no tS.
    is_whole = needed - {"tS"} <= given and ("tS" in given or "initial_population" in given)
    configs = {example_inputs(name).resolve(): example_config(name) for name in EXAMPLES}
    defaults = None if is_whole else configs.get(Path(inputs).resolve())
    implied = {} if "deterministic" in given else {"deterministic": "seed" in given}
    implied |= {} if given & {"seed", "deterministic"} else {"seed": Settings.model_fields["seed"].default}
    settings = settings_of_call({"var_data_files": inputs, **implied, **keys}, defaults)
    if settings.sweep:
        raise ValipopError("simulate() makes one run. For a sweep, call it in a loop or use `valipop run`.")
    return settings


class RunInMemory(Run):
    """Its records and links pass through the same CSV text as a stored run's, so the frames are the same."""

    folder = None  # type: ignore[assignment]

    def __init__(self, stages: Stages) -> None:
        self.stages, self._people_made = stages, len(stages.population.people)
        self._texts: dict[str, dict[str, bytes]] = {}

    def __repr__(self) -> str:
        return f"<Run in memory: {self._people_made:,} people, seed {self.stages.seed}>"

    @property
    def _settings(self) -> dict[str, Any]:
        return self.stages.settings.only(Settings)

    def _table(self, name: str) -> pa.Table:
        if name == "parsed/parishes":
            return parishes_table(self.stages.parishes)
        return self.stages.transcribed[1] if name == "transcribed/changes" else getattr(self.stages, Path(name).name)

    def _classes(self) -> "pd.Series[Any]":
        return self._frame("annotations/classes")["social_class"]

    def _json(self, name: str) -> dict[str, Any]:
        return self.stages.summary if name == "validation/summary" else self.stages.link_contents

    def _csv(self, folder: str, name: str) -> BytesIO:
        if folder == "transcribed":
            return BytesIO(self.stages.transcribed[0][name])
        texts = self._texts.setdefault(folder, {})
        if name not in texts:
            settings = self.stages.settings
            if name == "birth_death" and settings.record_scope == "target_population" and not settings.output_links:
                log.warning("%s", TOO_FEW_DEATHS)  # Here links need no switch, so the settings did not warn.
            texts[name] = b"".join(csv_bytes(self._made(folder, name)))
        return BytesIO(texts[name])

    def _made(self, folder: str, name: str) -> Batched:
        if folder == "census":
            return self.stages.census(int(name))
        return (self.stages.records() if folder == "records" else self.stages.links().tables)[name]
