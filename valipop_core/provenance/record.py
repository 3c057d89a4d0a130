"""provenance.json."""

import os
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path, PurePosixPath
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, ValidationError

from valipop_core.config.settings import Settings
from valipop_core.errors import ValipopError
from valipop_core.provenance.hashes import Hashes, files_among, hash_of, input_fingerprints, input_hashes
from valipop_core.provenance.profiles import KeptProfile
from valipop_core.provenance.versions import Versions, versions
from valipop_core.storage.files import PathLike, read_json, write_json

PROVENANCE = "provenance.json"
ARCHIVED_INPUTS = "inputs"

_DATA = ("population", "annotations", "records", "census", "transcribed", "graphs", "links", "tables")


def is_data(name: str) -> bool:
    """Whether a result must be the same in a reproduction. The score and the figures follow from these."""
    return name.partition("/")[0] in _DATA or name == "parsed/parishes.parquet"


def without_paths(keys: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if key != "var_data_files" and not key.endswith("_location")}


def _within_folder(name: str) -> str:
    if PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts:
        raise ValueError("this path leads out of its folder")
    return name


_HashesByPath = dict[Annotated[str, AfterValidator(_within_folder)], str]


class Provenance(BaseModel):
    """A run's settings and software, and a hash of each of its inputs and results."""

    config: dict[str, Any]
    seed: int
    versions: Versions
    input_folder: list[str]
    """As seen from the run, which holds after both are moved together, and then in full."""
    inputs: _HashesByPath
    results: _HashesByPath
    rows: _HashesByPath
    """For the Parquet files among the data."""
    noise_profile: KeptProfile | None = None
    """Where `record_noise` is a path."""
    customs_profile: KeptProfile | None = None

    @property
    def profiles(self) -> list[KeptProfile]:
        return [profile for profile in (self.noise_profile, self.customs_profile) if profile]

    @classmethod
    def of_run(cls, run: Path) -> Self:
        path = run / PROVENANCE
        if (run / "variants").is_dir() and not path.exists():
            raise ValipopError(f"{run} is a sweep. Give one of the runs in {run / 'variants'}.")
        if run.is_file():
            raise ValipopError(f"{run} is a file. Give the folder of a run, or of an archive after unpacking it.")
        if not path.exists():
            raise ValipopError(f"{run} is not a finished run: it has no {PROVENANCE}. `valipop run` writes it last.")
        try:
            found = cls.model_validate(read_json(path))
            Settings.model_validate(found.config)
        except ValidationError as error:
            first = error.errors()[0]
            cause = f"{'.'.join(map(str, first['loc']))}: {first['msg']}"
            raise ValipopError(f"{path}: this file is damaged, or from a later release ({cause}).") from error
        return found

    def config_to_repeat(self, input_dir: PathLike, profiles: Mapping[str, PathLike] | None = None) -> dict[str, Any]:
        """It writes below the working directory only, and keeps a seed that was drawn."""
        places = {"results_save_location": "results", "summary_results_save_location": "results"}
        places |= {kept.key: str((profiles or {}).get(kept.key, kept.archived_name)) for kept in self.profiles}
        return self.config | places | {"var_data_files": str(input_dir), "deterministic": True, "seed": self.seed}

    def find_inputs(self, run: Path, given: Path | None) -> Path:
        places = [given] if given else [run / place for place in (ARCHIVED_INPUTS, *self.input_folder)]
        for place in places:
            if any((place / name).is_file() for name in self.inputs):
                return place.resolve()
        raise ValipopError(f"The inputs of {run} are not in {places[-1]}. Say where they are with --inputs.")

    def is_of(self, settings: Settings, inputs: Hashes) -> bool:
        """Whether the run had these settings and inputs, by whatever paths they were reached."""
        return self.inputs == inputs and without_paths(self.config) == without_paths(settings.only(Settings))

    def data_hashes(self) -> Hashes:
        return {name: self.rows.get(name, value) for name, value in self.results.items() if is_data(name)}


def record_provenance(
    config: Mapping[str, Any],
    seed: int,
    fingerprints: Mapping[str, str],
    results: Iterable[PathLike],
    path: PathLike,
    profiles: Mapping[str, str] | None = None,
    threads: int = 1,
    written: Hashes | None = None,
) -> None:
    """`fingerprints` are those of the inputs when the run began, and `profiles` are its profiles' texts, by key."""
    run, input_dir = Path(path).parent, Path(config["var_data_files"])
    provenance = describe(run, config, seed, map(Path, results), threads, written)
    if input_fingerprints(input_dir) != fingerprints:
        raise ValipopError(f"The files in {input_dir} changed during the run. Run it again to take in the change.")
    kept = {key: KeptProfile.of(Path(config[key]), text, run, key) for key, text in (profiles or {}).items()}
    provenance.noise_profile, provenance.customs_profile = kept.get("record_noise"), kept.get("customs")
    write_json(provenance.model_dump(exclude_defaults=True), path)


def describe(
    run: Path,
    config: Mapping[str, Any],
    seed: int,
    results: Iterable[Path],
    threads: int = 1,
    written: Hashes | None = None,
) -> Provenance:
    """The provenance of these results. A file is hashed now unless `written` has the hash that its job took."""
    from valipop_core.provenance.rows import hash_of_rows  # The Snakefile reads this module, and needs no Arrow.

    input_dir, files = Path(config["var_data_files"]).resolve(), files_among(results, run)
    tables = {name: file for name, file in files.items() if is_data(name) and name.endswith(".parquet")}
    with ThreadPoolExecutor(threads) as pool:
        rows = pool.map(hash_of_rows, tables.values())
        hashes = {name: (written or {}).get(name) or hash_of(file) for name, file in files.items()}
        software, inputs = versions(), input_hashes(input_dir)
    return Provenance(
        config=dict(config),
        seed=seed,
        versions=software,
        input_folder=[os.path.relpath(input_dir, run.resolve()), str(input_dir)],
        inputs=inputs,
        results=hashes,
        rows=dict(zip(tables, rows, strict=True)),
    )
