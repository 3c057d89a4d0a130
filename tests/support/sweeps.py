"""Small studies to sweep, and ways to see what a command did to their folders."""

import csv
import json
import re
from collections import Counter

import yaml

from tests.support.commands import call, valipop
from tests.support.paths import EXAMPLE
from valipop_core.paths import SNAKEFILE

TINY = {
    "var_data_files": str(EXAMPLE),
    "tS": "1790-01-01",
    "t0": "1860-01-01",
    "tE": "1880-01-01",
    "t0_pop_size": 1000,
    "set_up_br": 0.0328,
    "set_up_dr": 0.0215,
    "separation_model": "yearly",
    "deterministic": True,
    "validation_engine": "builtin",
    "output_record_format": "TD",
}
FACTOR_SEARCH = {"recovery_factor": [0, 0.5, 1], "proportional_recovery_factor": [0, 0.5, 1], "seed": [1, 2]}
RUN = "results/default/main"


def write_config(folder, **keys):
    folder.mkdir(exist_ok=True)
    (folder / "config.yaml").write_text(yaml.safe_dump(TINY | keys, sort_keys=False), "utf-8")


def run_study(folder, *arguments, **keys):
    write_config(folder, **keys)
    return valipop("run", "config.yaml", *arguments, cwd=folder)


def planned_jobs(folder, **keys):
    """How often a dry run lists each rule."""
    write_config(folder, **keys)
    (folder / "Snakefile").write_text(f"configfile: 'config.yaml'\ninclude: {str(SNAKEFILE)!r}\n", "utf-8")
    done = call("snakemake", "all", "--dry-run", cwd=folder)
    assert done.returncode == 0, done.stdout
    return Counter(re.findall(r"(?m)^(?:local)?rule (\w+):", done.stdout))


def state_of(folder):
    """Without the note that `valipop run` renews on every start."""
    files = (path for path in folder.rglob("[!.]*") if path.is_file() and path.name != "last-run.json")
    return {path: (path.stat().st_mtime_ns, path.stat().st_size) for path in files}


def results_of(run, *but):
    """The bytes of all files, apart from logs and those that say where the run lies."""
    skipped = ("log", "provenance.json", "shared.json", *but)
    names = (path.relative_to(run) for path in run.rglob("[!.]*") if path.is_file())
    return {str(name): (run / name).read_bytes() for name in names if not str(name).startswith(skipped)}


def rows_of(table):
    with table.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def json_of(path):
    return json.loads(path.read_text("utf-8"))
