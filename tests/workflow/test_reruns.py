"""What reruns after each kind of change, through real Snakemake, in a folder whose path has spaces.

The tests change one copy of the project in turn, and each leaves it up to date for the next.
"""

import json
import os
import shutil

import pytest

from tests.support.commands import call
from tests.support.places import PROJECT

ANNOTATE = {"annotate_names", "annotate_causes", "write_records"}
VALIDATE = {
    "count_tables",
    "check_fidelity",
    "draw_figures",
    *(f"fit_gee_{t}" for t in ("death", "ob", "mb", "part", "sep")),
}
REPORT = {"summarise", "write_report"}
AFTER_TARGET = {"check_integrity"} | ANNOTATE | VALIDATE | REPORT
SIMULATE = {"simulate_preliminary", "simulate_target"} | AFTER_TARGET
DEMOGRAPHY = {"parse_demography", "assign_periods_demography_preliminary", "assign_periods_demography_target"}


class Project:
    def __init__(self, root):
        self.root, self.run = root, root / "my results/example/main"
        self.config = {
            "t0_pop_size": 400,
            "tS": "1800-01-01",
            "tE": "1890-01-01",
            "results_save_location": "my results",
        }
        self.config["validation_engine"] = "builtin"

    def snakemake(self, *options, **changes):
        config = (f"{key}={value}" for key, value in (self.config | changes).items())
        done = call("snakemake", "--cores", "8", *options, "--config", *config, cwd=self.root, PYTHONPATH=self.root)
        assert done.returncode == 0, done.stdout
        return done.stdout

    def reruns(self, **changes):
        self.config |= changes
        before = self._logs()
        self.snakemake()
        return {name for name, _ in self._logs() - before}

    def would_rerun(self, **changes):
        """By a dry run, for changes that would only repeat work that another test has really done."""
        lines = self.snakemake("--dry-run", **changes).splitlines()
        return {line.rsplit("/", 1)[1].removesuffix(".log") for line in lines if line.startswith("    log: ")}

    def _logs(self):
        return {(path.stem, path.stat().st_mtime_ns) for path in self.run.glob("log/*.log")}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    root = tmp_path_factory.mktemp("reruns") / "a project with spaces"
    for folder in ("config", "envs", "resources", "valipop_core", "workflow"):
        shutil.copytree(PROJECT / folder, root / folder)
    shutil.copy(PROJECT / "Snakefile", root)
    project = Project(root)
    project.output = project.snakemake()
    return project


def test_the_verdict_and_the_score_are_on_the_last_lines(project):
    summary = json.loads((project.run / "validation/summary.json").read_text())
    *_, verdict, score = project.output.splitlines()
    assert verdict.startswith(f"Verdict: {summary['verdict']}.")
    assert score == f"Validation score: {summary['valipop_score']}"


def test_nothing(project):
    assert project.reruns() == set()


@pytest.mark.parametrize(
    ("group", "file", "old", "new", "record"),
    [
        ("names", "annotations/male_forename/1870.txt", "John", "Jehoshaphat", "birth"),
        ("causes", "death/males/cause/1860.txt", "J18.9", "Z99.9", "death"),
    ],
)
def test_an_annotation_file(project, group, file, old, new, record):
    path = project.root / "resources/example" / file
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    own = {f"parse_{group}", f"assign_periods_{group}_target", f"annotate_{group}"}
    assert project.reruns() == own | {"write_records"} | REPORT
    assert new in (project.run / f"records/{record}_records.csv").read_text("utf-8")


def test_the_record_format(project):
    assert project.reruns(output_record_format="NONE") == REPORT
    shutil.rmtree(project.run / "records")
    assert project.reruns(output_record_format="TD") == {"write_records"} | REPORT


def test_the_end(project):
    periods = {f"assign_periods_{group}_target" for group in ("demography", "names", "causes")}
    assert project.reruns(tE="1885-01-01") == periods | {"simulate_target"} | AFTER_TARGET


def test_a_life_table_replaced_by_an_older_file(project):
    path = project.root / "resources/example/death/males/lifetable/1860.txt"
    path.write_text(path.read_text().replace("\n0\t0.", "\n0\t0.0"))
    os.utime(path, (0, 0))
    assert project.reruns() == DEMOGRAPHY | SIMULATE


def test_a_life_table_added_or_deleted(project):
    path = project.root / "resources/example/death/males/lifetable/1860.txt"
    text = path.read_text()
    path.with_name("new.txt").write_text(text.replace("1860", "1801"))
    assert project.would_rerun() == DEMOGRAPHY | SIMULATE
    path.with_name("new.txt").unlink()
    path.unlink()
    assert project.would_rerun() == DEMOGRAPHY | SIMULATE
    path.write_text(text)


def test_the_seed_and_the_size(project):
    assert project.would_rerun(seed=5) == {"choose_seed"} | SIMULATE
    assert project.would_rerun(t0_pop_size=500) == SIMULATE


@pytest.mark.parametrize(
    ("module", "expected"),
    [
        ("export/td.py", {"write_records"} | REPORT),
        ("annotation/names.py", ANNOTATE | REPORT),
        ("validation/geeglm.R", VALIDATE | REPORT),
        ("simulation/phases.py", SIMULATE),
    ],
)
def test_a_module(project, module, expected):
    with (project.root / "valipop_core" / module).open("a") as file:
        file.write("# edited\n")
    assert project.reruns() == expected


def test_a_new_population_takes_away_outputs_that_are_switched_off(project):
    project.reruns(t0_pop_size=300, output_record_format="NONE", output_tables=False)
    assert [*project.run.glob("records/*"), *project.run.glob("tables/*")] == []
    assert json.loads((project.run / "validation/summary.json").read_text())["valipop_score"] is None
