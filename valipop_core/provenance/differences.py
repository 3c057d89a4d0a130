"""What differs between a run's provenance and what is found now, a line for each."""

from pathlib import Path

from valipop_core.provenance.hashes import Hashes, hash_of, input_hashes
from valipop_core.provenance.record import Provenance, is_data
from valipop_core.provenance.versions import versions


def changed_inputs(recorded: Provenance, input_dir: Path) -> list[str]:
    return _changes("Input", recorded.inputs, input_hashes(input_dir))


def changed_versions(recorded: Provenance) -> list[str]:
    now = versions()
    return [
        f"Version differs: {name} was {then or 'not installed'} and is {now.get(name) or 'not installed'}"
        for name, then in recorded.versions.items()
        if then != now.get(name)
    ]


def changed_data(recorded: Provenance, rerun: Provenance) -> list[str]:
    """A later release may write further files, of which the run says nothing."""
    then, now = recorded.data_hashes(), rerun.data_hashes()
    if recorded.versions.get("valipop") != rerun.versions["valipop"]:
        now = {name: digest for name, digest in now.items() if name in then}
    return _changes("Result", then, now)


def changed_values(recorded: Provenance, rerun: Provenance) -> bool:
    """Whether the inputs say something else, which a new comment or line ending does not.

    A run keeps only the part of a population structure that it uses, so any change to one counts.
    """
    if any(name.lower().startswith("population/") for name, _ in recorded.inputs.items() ^ rerun.inputs.items()):
        return True
    parsed = (name for name in recorded.results.keys() & rerun.results.keys() if name.startswith("parsed/"))
    differ = any(recorded.results[name] != rerun.results[name] for name in parsed)
    return differ and recorded.inputs != rerun.inputs


def edited_data(recorded: Provenance, run: Path) -> list[str]:
    """Absent files are no fault: an archive holds none, and people delete large ones."""
    return [
        f"Stored result changed after the run: {name}"
        for name, then in recorded.results.items()
        if is_data(name) and (run / name).is_file() and hash_of(run / name) != then
    ]


def _changes(kind: str, then: Hashes, now: Hashes) -> list[str]:
    return [
        f"{kind} {'added' if name not in then else 'missing' if name not in now else 'differs'}: {name}"
        for name in sorted({*then, *now})
        if then.get(name) != now.get(name)
    ]
