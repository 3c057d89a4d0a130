"""`valipop reproduce` and `valipop archive`, on a run of a Java config that drew its own seed."""

import hashlib
import json
import platform
import shutil
import subprocess
import zipfile
from importlib.metadata import version

import pyarrow.parquet as pq
import pytest

from tests.support.commands import valipop
from tests.support.paths import EXAMPLE
from tests.support.sweeps import RUN, json_of, state_of
from valipop_core.errors import ValipopError
from valipop_core.provenance import differences
from valipop_core.provenance.archive import write_archive
from valipop_core.provenance.hashes import input_fingerprints, input_hashes
from valipop_core.provenance.record import Provenance, record_provenance
from valipop_core.provenance.rows import hash_of_rows

RATIO = "birth/ratio_birth/all.txt"
JAVA_CONFIG = """\
var_data_files = inputs
tS = 1800-01-01
t0 = 1860-01-01
tE = 1870-01-01
t0_pop_size = 300
output_record_format = TD
output_table = false
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reproduce") / "my study"
    shutil.copytree(EXAMPLE, folder / "inputs")
    (folder / "inputs/SOURCES.md").write_text("Credit.")
    (folder / "inputs/private notes.txt").write_text("Not for readers.")
    (folder / "java.txt").write_text(f"{JAVA_CONFIG}summary_results_save_location = {folder / 'rows'}\n")
    done = valipop("run", "java.txt", cwd=folder)
    assert done.returncode == 0, done.stdout
    folder.with_name("said").write_text(done.stdout)
    return folder


@pytest.fixture
def copy(study, tmp_path):
    return shutil.copytree(study, tmp_path / "moved")


def test_a_java_config_takes_the_defaults_and_keeps_its_drawn_seed(study):
    said, summary = study.with_name("said").read_text(), json_of(study / RUN / "validation/summary.json")
    assert "only 60 years" in said and f"seed is {summary['seed']}" in said
    assert (summary["settings"]["separation_model"], summary["settings"]["set_up_br"]) == ("per_birth", 0.0133)
    again = valipop("run", "java.txt", cwd=study).stdout
    assert "Running" not in again and f"seed {summary['seed']}." in again
    # So small a run never passes. With some drawn seeds it has too few partners, and fails.
    assert valipop("validate", study / RUN).returncode == {"inconclusive": 3, "fail": 1}[summary["verdict"]]


def test_provenance_has_the_config_the_seed_the_hashes_and_the_versions(study):
    found, summary = json_of(study / RUN / "provenance.json"), json_of(study / RUN / "validation/summary.json")
    assert (found["format_version"], found["config"], found["seed"]) == (1, summary["settings"], summary["seed"])
    assert set(found["inputs"]) == {str(path.relative_to(EXAMPLE)) for path in EXAMPLE.glob("*/**/*.*")}
    assert {"population/people.parquet", "records/birth_records.csv", "report.html"} <= set(found["results"])
    for folder, hashes in ((study / "inputs", found["inputs"]), (study / RUN, found["results"])):
        assert hashes == {name: hashlib.sha256((folder / name).read_bytes()).hexdigest() for name in hashes}
    assert found["versions"]["python"] == platform.python_version()
    assert all(found["versions"][name] == version(name) for name in ("numpy", "numba", "pyarrow", "snakemake"))


def test_provenance_has_the_versions_of_r_and_geepack(study, working_r):
    versions = json_of(study / RUN / "provenance.json")["versions"]
    ask = ["Rscript", "-e", "cat(R.version.string, packageDescription('geepack')$Version)"]
    said = subprocess.check_output(ask, text=True).replace("-", ".").split()
    assert versions["R"] in said and versions["geepack"] == said[-1]


def test_an_untouched_run_is_reproduced_and_left_as_it_is(study, tmp_path):
    before = state_of(study)
    done = valipop("reproduce", study / RUN, cwd=tmp_path)
    assert done.returncode == 0 and "Running simulate preliminary" in done.stdout, done.stdout
    assert (state_of(study), list(tmp_path.iterdir())) == (before, [])


def test_a_changed_input_value_and_version_are_named_before_the_results(copy):
    (copy / "inputs" / RATIO).write_text("DATA\n1900\t0.6\n")
    provenance = json_of(copy / RUN / "provenance.json")
    provenance["versions"]["numpy"] = "1.0"
    (copy / RUN / "provenance.json").write_text(json.dumps(provenance))
    done = valipop("reproduce", copy / RUN)
    first, second, *results, last = done.stdout.rpartition("\n\n")[2].splitlines()
    assert (done.returncode, first, last) == (1, f"Input differs: {RATIO}", "Not reproduced.")
    assert second == f"Version differs: numpy was 1.0 and is {version('numpy')}"
    assert "Result differs: population/people.parquet" in results


def test_a_changed_value_counts_even_where_no_result_shows_it_but_a_comment_does_not(study):
    recorded = Provenance.of_run(study / RUN)
    commented = recorded.model_copy(update={"inputs": recorded.inputs | {RATIO: "other"}})
    changed = commented.model_copy(update={"results": recorded.results | {"parsed/demography.parquet": "other"}})
    assert [differences.changed_values(recorded, rerun) for rerun in (commented, changed)] == [False, True]


def test_a_change_counts_in_a_structure_that_the_run_does_not_use(copy):
    recorded, path = Provenance.of_run(copy / RUN), copy / "inputs/population/structure/all.csv"
    path.write_text(path.read_text().rstrip() + "9\n")
    assert differences.changed_values(recorded, recorded.model_copy(update={"inputs": input_hashes(copy / "inputs")}))


def test_added_and_missing_inputs_and_edited_results_are_named(copy):
    recorded = Provenance.of_run(copy / RUN)
    (copy / "inputs" / RATIO).rename(copy / "inputs/birth/ratio_birth/new.txt")
    (copy / RUN / "records/death_records.csv").write_text("edited")
    (copy / RUN / "records/birth_records.csv").unlink()
    assert differences.changed_inputs(recorded, copy / "inputs") == [
        f"Input missing: {RATIO}",
        "Input added: birth/ratio_birth/new.txt",
    ]
    assert differences.edited_data(recorded, copy / RUN) == [
        "Stored result changed after the run: records/death_records.csv"
    ]


def test_rows_are_compared_whatever_wrote_the_parquet_file(study, tmp_path):
    people = study / RUN / "population/people.parquet"
    table = pq.read_table(people)
    pq.write_table(table, tmp_path / "same", compression="gzip", row_group_size=100)
    pq.write_table(table.slice(1), tmp_path / "other")
    assert hash_of_rows(tmp_path / "same") == hash_of_rows(people) != hash_of_rows(tmp_path / "other")


def test_inputs_that_change_during_a_run_get_no_provenance(copy, tmp_path):
    config = Provenance.of_run(copy / RUN).config_to_repeat(copy / "inputs")
    at_the_start = input_fingerprints(copy / "inputs")
    (copy / "inputs" / RATIO).write_text("DATA\n1900\t0.6\n")
    with pytest.raises(ValipopError, match="changed during the run"):
        record_provenance(config, 1, at_the_start, [], tmp_path / "provenance.json")


def test_an_archive_holds_the_report_the_drawn_seed_and_no_stray_file(study, tmp_path):
    assert valipop("archive", study / RUN, cwd=tmp_path).returncode == 0
    with zipfile.ZipFile(tmp_path / "default-main.zip") as archive:
        names = {name.removeprefix("default-main/") for name in archive.namelist()}
        config = archive.read("default-main/config.yaml").decode()
    provenance = Provenance.of_run(study / RUN)
    own = {"README.txt", "config.yaml", "provenance.json", "report.html", "validation/summary.json"}
    assert names == own | {f"inputs/{name}" for name in (*provenance.inputs, "SOURCES.md")}
    assert f"\nseed: {provenance.seed}\n" in f"\n{config}" and "deterministic: true" in config


def test_an_archive_replaces_no_file_and_takes_no_changed_input(copy, tmp_path):
    (tmp_path / "mine.zip").write_text("mine")
    with pytest.raises(ValipopError, match="already exists"):
        write_archive(copy / RUN, tmp_path / "mine.zip")
    (copy / "inputs" / RATIO).write_text("DATA\n1900\t0.6\n")
    with pytest.raises(ValipopError, match=f"Input differs: {RATIO}"):
        write_archive(copy / RUN, tmp_path / "new.zip")
    assert [path.read_text() for path in tmp_path.glob("*.zip")] == ["mine"]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"format_version": 99}, "newer than this release"),
        ({"seed": None}, "damaged"),
        ({"inputs": {"../config.yaml": ""}}, "leads out of its folder"),
        ({"input_folder": ["gone"]}, "Say where they are with --inputs"),
    ],
)
def test_provenance_that_cannot_be_used_is_refused(study, tmp_path, change, said):
    (tmp_path / "provenance.json").write_text(json.dumps(json_of(study / RUN / "provenance.json") | change))
    done = valipop("reproduce", tmp_path)
    assert done.returncode == 1 and said in done.stdout
