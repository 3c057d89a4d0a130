"""A zip file with all that a reader needs to reproduce a run."""

import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import yaml

from valipop_core.errors import ValipopError
from valipop_core.log import log
from valipop_core.provenance.differences import changed_inputs
from valipop_core.provenance.hashes import hash_of
from valipop_core.provenance.record import ARCHIVED_INPUTS, PROVENANCE, Provenance
from valipop_core.storage.files import whole_file

_REPORTS = ("report.html", "validation/summary.json")
_CREDITS = re.compile(r"readme|licen[cs]e|copying|sources?\b|credits?\b|citation", re.IGNORECASE)
_README = """\
This folder describes a synthetic population. Nobody in it is real.

  config.yaml      the settings
  inputs/          the input statistics
{profile}  provenance.json  the software's versions, and a SHA-256 hash of every input and result
  report.html      how well the population matches its inputs

With the ValiPop workflow installed (version {version}), in this folder:

  valipop reproduce .        makes the population again, and checks that it is the same
  valipop run config.yaml    makes it in results/, to keep
"""
_HOLDS = {
    "record_noise": "the rates of the errors in the transcribed records",
    "customs": "how people are named, and what records say of them",
}


def write_archive(run: Path, path: Path, inputs: Path | None = None) -> None:
    """It unpacks into one folder with the archive's name."""
    if path.exists():
        raise ValipopError(f"{path} already exists, and nothing was written. Choose another name.")
    provenance = Provenance.of_run(run)
    input_dir = provenance.find_inputs(run, inputs)
    if changes := changed_inputs(provenance, input_dir):
        advice = "Run it again, or give the inputs that it used with --inputs."
        raise ValipopError("\n".join([f"The inputs in {input_dir} have changed since the run. {advice}", *changes]))
    config, profiles = provenance.config_to_repeat(ARCHIVED_INPUTS), provenance.profiles
    listed = "".join(f"  {profile.archived_name:17}{_HOLDS[profile.key]}\n" for profile in profiles)
    texts = {
        "README.txt": _README.format(version=provenance.versions.get("valipop"), profile=listed),
        "config.yaml": yaml.safe_dump(config, allow_unicode=True, sort_keys=False),
        **{profile.archived_name: profile.text for profile in profiles},
    }
    with whole_file(path) as scratch, ZipFile(scratch, "w") as archive:
        for name, text in texts.items():
            archive.writestr(_entry(path, name), text)
        for name, source in _files(provenance, run, input_dir):
            with source.open("rb") as content, archive.open(_entry(path, name, source.stat().st_size), "w") as member:
                shutil.copyfileobj(content, member)


def _files(provenance: Provenance, run: Path, input_dir: Path) -> Iterator[tuple[str, Path]]:
    yield PROVENANCE, run / PROVENANCE
    for name in _REPORTS:
        if not (run / name).is_file():
            log.warning("%s has no %s, so the archive has none.", run, name)
        elif name in provenance.results and hash_of(run / name) != provenance.results[name]:
            raise ValipopError(f"{run / name} has changed since the run. Delete it and run again.")
        else:
            yield name, run / name
    notices = (path.name for path in input_dir.iterdir() if path.is_file() and _CREDITS.match(path.name))
    for name in sorted({*provenance.inputs, *notices}):
        yield f"{ARCHIVED_INPUTS}/{name}", input_dir / name


def _entry(archive: Path, name: str, size: int = 0) -> ZipInfo:
    """Without a date, so that one run always gives the same archive."""
    entry = ZipInfo(f"{archive.stem}/{name}")
    entry.compress_type, entry.external_attr, entry.file_size = ZIP_DEFLATED, 0o100644 << 16, size
    return entry
