"""What reruns after each kind of change, through real Snakemake, in a folder whose path has spaces.

Most tests make only a dry run. The last two change the project for good.
"""

import json
import os
import re
import shutil
from contextlib import contextmanager

import pytest

from tests.support.commands import call
from tests.support.paths import PROJECT
from tests.support.streets import with_streets

CENSUSES = {"write_census_1871", "write_census_1881"}
EXPORT = {"write_records", "write_graph_ged", "write_links"} | CENSUSES
ANNOTATE = {f"annotate_{group}" for group in ("names", "causes", "occupations", "addresses")} | EXPORT
WORK = {"annotate_addresses", "annotate_occupations", "check_fidelity"}
VALIDATE = {"count_tables", "tally_events", "check_fidelity", "draw_figures", "fit_gee"}
REPORT = {"summarise", "write_report", "record_provenance"}
AFTER_TARGET = {"check_integrity"} | ANNOTATE | VALIDATE | REPORT
SIMULATE = {"simulate_preliminary", "simulate_target"} | AFTER_TARGET
DEMOGRAPHY = {"parse_demography"}
EDITS = {
    "names": ("annotations/male_forename/1870.txt", "John", "Jehoshaphat"),
    "causes": ("death/males/cause/1860.txt", "J18.9", "Z99.9"),
    "occupations": ("annotations/occupation/male/1860.txt", "Farm Labourer", "Ploughman"),
    "households": ("annotations/household/male/1860.txt", "lodger", "Lodger"),
    "geography": ("annotations/geography/island.json", " Lane", " Loaning"),
}
ISLAND = "resources/example/annotations/geography/island.json"


class Project:
    def __init__(self, root):
        self.root, self.run = root, root / "my results/records/census"
        self.config = {
            "t0_pop_size": 1000,
            "tS": "1800-01-01",
            "tE": "1890-01-01",
            "results_save_location": "my results",
            "run_purpose": "records",  # These are also the names of folders within a run.
            "run_name": "census",
            "validation_engine": "builtin",
            "output_graph_format": "GEDCOM",
            "output_links": True,
        }

    def snakemake(self, *options, status=0, **changes):
        config = (f"{key}={value}" for key, value in (self.config | changes).items())
        done = call("snakemake", "--cores", "8", *options, "--config", *config, cwd=self.root)
        assert done.returncode == status, done.stdout
        return done.stdout

    def reruns(self, *options, **changes):
        self.config |= changes
        before = self._logs()
        self.snakemake(*options)
        return {name for name, _ in self._logs() - before}

    def would_rerun(self, *options, **changes):
        """By a dry run, for changes that would only repeat work that another test has really done."""
        lines = self.snakemake("--dry-run", *options, **changes).splitlines()
        return {line.rsplit("/", 1)[1].removesuffix(".log") for line in lines if line.startswith("    log: ")}

    @contextmanager
    def edited(self, file, old, new):
        """For a dry run. Afterwards the file is as it was, its time too."""
        path = self.root / file
        text, times = path.read_text("utf-8"), path.stat()
        assert old in text
        path.write_text(text.replace(old, new), "utf-8")
        yield path
        path.write_text(text, "utf-8")
        os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))

    def _logs(self):
        return {(path.stem, path.stat().st_mtime_ns) for path in self.run.glob("log/*.log")}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    root = tmp_path_factory.mktemp("reruns") / "a project with spaces"
    for folder in ("config", "envs", "resources", "workflow"):
        shutil.copytree(PROJECT / folder, root / folder)
    with_streets(root / "resources/example")
    # The rules follow a copy of the code, which tests may edit.
    shutil.copytree(PROJECT / "valipop_core", root / "code", ignore=shutil.ignore_patterns("__pycache__"))
    follow_the_copy = "from valipop_core.pipeline import sources\nsources.PACKAGE = Path('code')\n"
    (root / "Snakefile").write_text(follow_the_copy + (PROJECT / "Snakefile").read_text("utf-8"), "utf-8")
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


def own_jobs(group):
    if group in ("geography", "households"):
        return {"parse_geography"} | WORK
    if group == "occupations":
        return {"parse_occupations"} | WORK
    return {f"parse_{group}", f"annotate_{group}"}


@pytest.mark.parametrize("group", EDITS)
def test_an_annotation_file(project, group):
    file, old, new = EDITS[group]
    with project.edited(f"resources/example/{file}", old, new):
        assert project.would_rerun() == own_jobs(group) | EXPORT | REPORT


def test_a_table_of_classes_added(project):
    path = project.root / "resources/example/annotations/occupation/classes/new.csv"
    path.parent.mkdir(exist_ok=True)
    path.write_text("occupation,class\nFarmer,I\n")
    rerun = project.would_rerun()
    path.unlink()
    assert rerun == own_jobs("occupations") | EXPORT | REPORT


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Ashburn", "Ashbourne"),
        ('"boundingbox": [48.', '"boundingbox": [47.'),
        ('"Ashburn",', '"Ashburn", "maximumNumberOfAbodes": 9,'),
    ],
    ids=["name", "position", "size"],
)
def test_a_parish(project, old, new):
    with project.edited(ISLAND, old, new):
        assert project.would_rerun() == {"parse_geography", "parse_parishes"} | SIMULATE


def test_a_slip_in_the_streets_leaves_the_parishes(project):
    assert project.would_rerun() == set()
    with project.edited(ISLAND, '"road": "Mill Lane"', '"road" "Mill Lane"'):
        assert project.would_rerun() == own_jobs("geography") | EXPORT | REPORT


def test_the_formats(project):
    assert project.would_rerun(output_graph_format="[GEDCOM,GEOJSON]") == {"write_graph_geojson"} | REPORT
    assert project.would_rerun(output_record_format="DS") == {"write_records", "write_links"} | REPORT
    assert project.would_rerun(output_links=False) == REPORT
    assert project.would_rerun(record_noise="light") == {"write_transcribed", "write_links"} | REPORT
    assert project.would_rerun(forename_inheritance=0) == {"annotate_names"} | EXPORT | REPORT
    assert project.would_rerun(occupation_model="change_tables") == WORK | EXPORT | REPORT


def test_a_census_added_moved_or_taken_away(project):
    listed = json.loads((project.run / "provenance.json").read_text())["results"]
    assert {"census/1871.csv", "links/census_1871_records.csv", "links/census_1871_1881.csv"} <= set(listed)
    for dates, censuses in (
        ("1871-04-02,1875-01-01,1881-04-03", {"write_census_1875"}),
        ("1871-05-02,1881-04-03", {"write_census_1871"}),
        ("1881-04-03,1950-01-01", set()),
    ):
        assert project.would_rerun(census_dates=dates) == censuses | {"write_links", "write_graph_ged"} | REPORT


def test_the_end(project):
    assert project.would_rerun(tE="1885-01-01") == {"simulate_target"} | AFTER_TARGET


def test_a_life_table_replaced_by_an_older_file(project):
    with project.edited("resources/example/death/males/lifetable/1860.txt", "\n0\t0.", "\n0\t0.0") as path:
        os.utime(path, (0, 0))
        assert project.would_rerun() == DEMOGRAPHY | SIMULATE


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
        ("records/formats/td.py", EXPORT | REPORT),
        ("graphs/gedcom.py", {"write_graph_ged"} | REPORT),
        ("identities/names.py", ANNOTATE | WORK | REPORT),
        ("households/hosts.py", WORK | EXPORT | REPORT),
        ("validation/geeglm.R", VALIDATE | REPORT),
        ("simulation/phases.py", SIMULATE),
    ],
)
def test_a_module(project, module, expected):
    with project.edited(f"code/{module}", "\n", " \n") as path:
        os.utime(path, (0, 0))
        assert project.would_rerun() == expected


def test_edited_annotations_reach_the_records_and_the_outputs_that_they_outdate_go(project):
    for file, old, new in EDITS.values():
        path = project.root / "resources/example" / file
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    (project.run / "census/1891.csv").write_text("mine")
    expected = set().union(*map(own_jobs, EDITS)) | {"write_records", "write_links", "write_census_1881"} | REPORT
    assert project.reruns(output_graph_format="NONE", census_dates="1881-04-03", output_tables=False) == expected
    records = "".join(path.read_text("utf-8") for path in project.run.glob("records/*.csv"))
    assert all(new in records for group, (_, _, new) in EDITS.items() if group != "households")
    assert [*project.run.glob("graphs/*"), *project.run.glob("*/*1871*.csv")] == []
    assert (project.run / "census/1891.csv").exists() and (project.run / "tables/death-CT.csv").exists()
    assert json.loads((project.run / "validation/summary.json").read_text())["valipop_score"] is None
    assert len((project.root / "results/global-results-summary.csv").read_text().splitlines()) == 2


def test_without_local_lives_other_parishes_with_too_few_abodes_leave_the_simulation_cached(project):
    project.reruns("--until", "simulate_target", local_lives=False)
    street = {"road": "Short Lane", "town": "Newtown", "boundingbox": [1, 1, 2, 2], "maximumNumberOfAbodes": 10}
    (project.root / ISLAND).write_text(json.dumps([street]))
    assert project.would_rerun() - AFTER_TARGET == {"parse_geography", "parse_parishes"}
    factor = re.search(r"over_sized_geography_factor=(\S+)", project.snakemake(status=1))[1]
    assert project.reruns("--until", "annotate_addresses", over_sized_geography_factor=factor) == {"annotate_addresses"}
    assert project.would_rerun() <= AFTER_TARGET
