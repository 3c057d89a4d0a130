"""What a run's folder holds from the last time that it was run."""

import os
from contextlib import suppress
from pathlib import Path

from valipop_core.config.settings import Settings
from valipop_core.config.sweep import variants
from valipop_core.errors import ValipopError
from valipop_core.log import log
from valipop_core.provenance.hashes import input_hashes
from valipop_core.provenance.record import Provenance
from valipop_core.storage.files import read_json, write_json


def warn_of_another_study(settings: Settings, config: Path) -> None:
    """It also notes this config in the folder, as the run sees it, which stays true when both are moved together."""
    run, note = settings.run_folder, settings.run_folder / "log/last-run.json"
    ours = os.path.relpath(config.resolve(), run.resolve())
    try:
        theirs = read_json(note)["config"]
        other = None if theirs == ours else os.path.relpath(run.resolve() / theirs)
    except ValipopError:
        other = _other_inputs(settings)
    if other:
        advice = "To keep both, give each its own run_name."
        log.warning("%s holds the results of %s, and this run replaces them. %s", run, other, advice)
    write_json({"config": ours}, note)


def _other_inputs(settings: Settings) -> str | None:
    """Plain Snakemake notes no config, but other inputs give another study away."""
    with suppress(ValipopError, ValueError):
        relative, in_full = Provenance.of_run(settings.run_folder).input_folder
        if Path(settings.var_data_files).resolve() not in ((settings.run_folder / relative).resolve(), Path(in_full)):
            return f"the inputs in {in_full}"
    return None


def is_whole(settings: Settings) -> bool:
    """Whether the run, or each variant, has finished with these settings and inputs. A dry run also exits 0."""
    inputs = {folder: input_hashes(Path(folder)) for folder in settings.input_folders}
    try:
        return all(Provenance.of_run(run).is_of(due, inputs[due.var_data_files]) for run, due in _runs(settings))
    except ValipopError:
        return False


def earlier_warnings(settings: Settings, before: float) -> list[str]:
    """Those about the inputs, from the jobs that read them before this time and have not run since."""
    logs = (
        path
        for run, due in _runs(settings)
        for path in sorted(run.glob("log/parse_*.log"))
        if path.stat().st_mtime < before and (path.stem != "parse_structure" or due.initial_population == "structure")
    )
    lines = (line for path in logs for line in path.read_text(encoding="utf-8", errors="replace").splitlines())
    return list(dict.fromkeys(line for line in lines if line.startswith("Warning: ")))


def _runs(settings: Settings) -> list[tuple[Path, Settings]]:
    return [(variant.folder, variant.settings) for variant in variants(settings)] or [(settings.run_folder, settings)]
