"""One run that suffers everything, against one that suffers nothing.

The troubled run has its files as spreadsheets save them and an ASCII locale. It is killed in each kind of stage in
turn, meets a second run and a full disk, and is started again each time with the same command.
"""

import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from itertools import chain, cycle
from pathlib import Path

import pytest

from tests.support.commands import valipop
from tests.support.paths import EXAMPLE, PROJECT
from tests.support.resaving import WAYS, resave, resave_inputs
from tests.support.streets import with_streets
from valipop_core import open_run
from valipop_core.inputs import properties as props

INPUTS, PURPOSE, NAME = "in {put}s $(touch x)", '=Zoë\'s "run"; touch x', "-a [1] `touch x` *"
RUN = Path("results", PURPOSE, NAME)
SURNAMES = ["Müller", "Иванова", "李", "الحسن", 'O"Neil, <b>Jr', "=1+1"]
ROAD = 'Οδός "Ερμού" \\ @1'
CONFIG = f"""\
var_data_files: {json.dumps(INPUTS)}
run_purpose: {json.dumps(PURPOSE, ensure_ascii=False)}
run_name: {json.dumps(NAME)}
tS: 1800-01-01
t0: 1860-01-01
tE: 1885-01-01
t0_pop_size: 400
set_up_br: 0.0328
set_up_dr: 0.0215
deterministic: true
validation_engine: builtin
output_record_format: TD
output_graph_format: [GEDCOM, GRAPHVIZ, GEOJSON]
output_links: true
census_dates: 1871-04-02
"""
ASCII_ONLY = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0"}
ONE_OF_EACH_KIND = (["parse"], ["simulate_target"], ["annotate_names", "fit_gee"], ["write_records"], ["write_report"])
"""The stages that each kill meets."""


def lay_out(folder):
    inputs = with_streets(shutil.copytree(EXAMPLE, folder / INPUTS))
    rows = "".join(f"{name}\t0.1667\n" for name in SURNAMES)
    props.files_of(props.SURNAME, inputs)[0].write_text(f"YEAR\t1900\nDATA\n{rows}", "utf-8")
    (geography,) = props.files_of(props.GEOGRAPHY, inputs)
    streets = [street | {"road": ROAD} for street in json.loads(geography.read_text("utf-8"))]
    geography.write_text(json.dumps(streets, indent=1, ensure_ascii=False), "utf-8")
    (folder / "config").write_text(CONFIG, "utf-8")
    return folder


def outputs(folder):
    """All but those that hold times, or hashes of the inputs as they were saved."""
    paths = (path.relative_to(folder / RUN) for path in (folder / RUN).rglob("*") if path.is_file())
    varying = ("log", "benchmarks", "provenance.json", ".valipop.lock")
    return {path.as_posix(): (folder / RUN / path).read_bytes() for path in paths if path.parts[0] not in varying}


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = lay_out(tmp_path_factory.mktemp("undisturbed"))
    done = valipop("run", "config", cwd=folder)
    assert done.returncode == 0, done.stdout
    return folder


def kill_when_paused(folder, pauses, stages, meanwhile):
    hook = Path(__file__).parents[1] / "support/pausing"
    path = os.pathsep.join([str(hook), str(PROJECT)])
    with (folder / "said").open("w") as said:
        run = subprocess.Popen(
            [sys.executable, "-m", "valipop_core", "run", "config", "--", "--cores", "2"],
            cwd=folder,
            env=os.environ | ASCII_ONLY | {"PYTHONPATH": path, "PAUSES": str(pauses)},
            stdout=said,
            stderr=said,
            start_new_session=True,
        )
    try:
        while len(list(pauses.glob("*.paused"))) < stages:
            assert run.poll() is None, (os.listdir(pauses), (folder / "said").read_text("utf-8"))  # noqa: PTH208
            time.sleep(0.05)
        meanwhile()
    finally:
        if run.poll() is None:
            os.killpg(run.pid, signal.SIGKILL)
        run.wait()
    for paused in pauses.glob("*.paused"):
        paused.unlink()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full to stand for a full disk")
@pytest.mark.parametrize("every_script", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_the_same_command_gives_the_bytes_of_an_undisturbed_run(undisturbed, tmp_path, every_script):
    folder, pauses, expected = lay_out(tmp_path / "troubled"), tmp_path / "pauses", outputs(undisturbed)
    resave_inputs(folder / INPUTS, list(WAYS))
    for way in ("dates with dots", "percent signs", "Windows line endings", "Windows-1252"):
        resave(folder / "config", WAYS[way][1])

    def a_second_run_is_refused():
        done = valipop("run", "config", cwd=folder)
        assert done.returncode == 1 and "is in use by another run" in done.stdout

    scripts = {path.stem for path in (PROJECT / "workflow/scripts").glob("*.py")}
    ran = {script for script in scripts if any((undisturbed / RUN).glob(f"log/{script}*.log"))}
    pauses.mkdir()
    for script, when in zip(sorted(ran) if every_script else chain(*ONE_OF_EACH_KIND), cycle(["writing", "leaving"])):
        (pauses / script).write_text(when)
    checks, at_once = iter([a_second_run_is_refused]), map(len, () if every_script else ONE_OF_EACH_KIND)
    while any(pauses.iterdir()):
        kill_when_paused(folder, pauses, next(at_once, 1), next(checks, lambda: None))
        left = {name: content for name, content in outputs(folder).items() if not name.endswith(".part")}
        assert [name for name in left if left[name] != expected[name]] == []

    # The last stage that was killed has to run again, and this time its write fails.
    (folder / RUN / "report.html").unlink(missing_ok=True)
    (folder / RUN / ".report.html.part").unlink(missing_ok=True)
    (folder / RUN / ".report.html.part").symlink_to("/dev/full")
    done = valipop("run", "config", cwd=folder, **ASCII_ONLY)
    assert done.returncode != 0 and "report.html could not be written (No space left on device)" in done.stdout
    assert not (folder / RUN / "report.html").exists()

    # As plain Snakemake leaves it when it is killed.
    locks = folder / ".snakemake/locks"
    locks.mkdir(exist_ok=True)
    (locks / "0.output.lock").write_text(f"{RUN / 'report.html'}\n", "utf-8")
    done = valipop("run", "config", cwd=folder, **ASCII_ONLY)
    assert done.returncode == 0, done.stdout
    assert not (locks / "0.output.lock").exists()
    found = outputs(folder)
    assert [name for name in found | expected if found.get(name) != expected.get(name)] == []


def test_users_text_stays_text(undisturbed):
    texts = {name: content.decode(errors="replace") for name, content in outputs(undisturbed).items()}
    for name in ("records/birth", "records/death", "records/marriage", "links/birth"):
        cells = {cell for row in csv.reader(texts[f"{name}_records.csv"].splitlines()) for cell in row}
        assert cells >= {*SURNAMES[:-1], "'=1+1"} or cells >= {*map(str.upper, SURNAMES[:-1]), "'=1+1"}
        assert not any(cell.startswith("=") for cell in cells)
    opened = open_run(undisturbed / RUN)
    for names in (opened.census(1871)["surname"], opened.records("birth")["child's surname"]):
        assert "=1+1" in set(names) and not names.str.startswith("'").any()
    assert all(f"/{surname}/\n" in texts["graphs/graph.ged"] for surname in SURNAMES)
    assert ROAD.replace("@", "@@") in texts["graphs/graph.ged"]
    people = [feature["properties"] for feature in json.loads(texts["graphs/graph.geojson"])["features"]]
    assert all(any(person["name"].endswith(surname) for person in people) for surname in SURNAMES)
    assert all(ROAD in person["birth_place"] for person in people)
    assert "=Zoë&#39;s &#34;run&#34;" in texts["report.html"] and PURPOSE not in texts["report.html"]
    with (undisturbed / "results/global-results-summary.csv").open(encoding="utf-8") as summary:
        assert [row["Reason"] for row in csv.DictReader(summary)] == [f"'{PURPOSE}"]
    assert {path.name for path in undisturbed.iterdir()} == {".snakemake", "config", INPUTS, "results"}
