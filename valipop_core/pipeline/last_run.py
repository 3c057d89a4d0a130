"""Notices when Snakemake cannot know what a run folder was made from.

It keeps that in the working directory, by each output's path as it was spelled. Started from elsewhere, it would take
the results of other settings or inputs for up to date.
"""

import hashlib
import json
import os
import secrets
from pathlib import Path

from valipop_core.config.settings import Settings
from valipop_core.config.sweep import variants
from valipop_core.errors import ValipopError
from valipop_core.pipeline.snakemake_internals import SNAKEMAKE, has_record_of
from valipop_core.provenance.hashes import input_fingerprints, input_hashes
from valipop_core.provenance.record import PROVENANCE, Provenance, without_paths
from valipop_core.provenance.versions import source_hash
from valipop_core.storage.files import read_json, write_json


class LastRun:
    """A note in the run folder: which of Snakemake's records describe it and, once it is whole, what it holds."""

    def __init__(self, settings: Settings, config: Path) -> None:
        self._run, self._note = settings.run_folder, settings.run_folder / "log/last-run.json"
        # As the run sees it, which stays true when both are moved together.
        self._study = {"config": os.path.relpath(config.resolve(), self._run.resolve())}
        self._here = {"records": f"{_name_of_records()} {settings.run_folder}", "made_from": _digest(settings)}
        try:
            last = read_json(self._note) if self._note.exists() else self._without_a_note(settings)
        except ValipopError:
            last = {}
        self._is_known_here = last.get("records") == self._here["records"]
        self.must_be_redone = not self._is_known_here and last.get("made_from") != self._here["made_from"]
        self._other_study = self._study_before(last.get("config"), settings)

    def warning(self) -> str | None:
        """What the user should know before the run starts."""
        if self._other_study:
            return (
                f"{self._run} holds the results of {self._other_study}, and this run replaces them. "
                "To keep both, give each its own run_name."
            )
        if self.must_be_redone:
            return (
                f"{self._run} was last run from another working directory or by another path, and was left unfinished "
                "or with other settings or inputs. Every stage runs again."
            )
        return None

    def _study_before(self, config: str | None, settings: Settings) -> str | None:
        """The other config that made the folder's results. Where none is noted, other inputs give it away."""
        if config:
            return None if config == self._study["config"] else os.path.relpath(self._run.resolve() / config)
        try:
            relative, in_full = Provenance.of_run(self._run).input_folder
        except (ValipopError, ValueError):
            return None
        is_the_same = Path(settings.var_data_files).resolve() in ((self._run / relative).resolve(), Path(in_full))
        return None if is_the_same else f"the inputs in {in_full}"

    def _without_a_note(self, settings: Settings) -> dict[str, str]:
        """Plain Snakemake leaves none, so a finished run's provenance has to speak for it."""
        provenance = settings.run_folder / PROVENANCE
        made_elsewhere = provenance.exists() and not has_record_of(provenance)
        return {} if made_elsewhere and not is_whole(settings) else self._here

    def begin(self) -> None:
        if self._is_known_here:
            write_json(self._here | self._study | {"made_from": None}, self._note)
        elif self.must_be_redone:
            write_json(self._study, self._note)  # Until this run ends, nobody's records describe the whole folder.

    def succeed(self) -> None:
        if self._is_known_here or self.must_be_redone:
            write_json(self._here | self._study, self._note)


def is_whole(settings: Settings) -> bool:
    """Whether the run, or each variant, has finished with these settings and inputs. A dry run also exits 0."""
    runs = [(variant.folder, variant.settings) for variant in variants(settings)] or [(settings.run_folder, settings)]
    inputs = {folder: input_hashes(Path(folder)) for folder in settings.input_folders}
    try:
        return all(Provenance.of_run(folder).is_of(due, inputs[due.var_data_files]) for folder, due in runs)
    except ValipopError:
        return False


def _name_of_records() -> str:
    """It lies with the records, so it moves with them and goes when they are deleted."""
    path = SNAKEMAKE / "valipop-name"
    SNAKEMAKE.mkdir(exist_ok=True)
    # Runs that start at once may each add a line, and all take the first.
    with path.open("a+", encoding="ascii", errors="replace") as names:
        if not names.tell():
            print(secrets.token_hex(8), file=names)
        names.seek(0)
        return names.readline().strip()


def _digest(settings: Settings) -> str:
    keys = without_paths(settings.only(Settings))
    inputs = [input_fingerprints(Path(folder)) for folder in settings.input_folders]
    return hashlib.sha256(json.dumps([keys, inputs, source_hash()], sort_keys=True).encode()).hexdigest()
