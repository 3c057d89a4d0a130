"""Sweeps through real Snakemake: a small one that runs, and the plans of larger ones."""

import shutil
import zipfile

import pytest

from tests.support.commands import valipop
from tests.support.paths import EXAMPLE
from tests.support.sweeps import FACTOR_SEARCH, RUN, json_of, planned_jobs, results_of, rows_of, run_study, state_of
from valipop_core.config.sweep import label_of

BROKEN = "<b>broken {set}"
GOOD = f"var_data_files={label_of('var_data_files', str(EXAMPLE))}"


class Study:
    """Two factors on two input sets, of which one has a fault. That set is then taken out of the sweep."""

    def __init__(self, folder):
        self.folder, self.run = folder, folder / RUN
        self.sweep = {"recovery_factor": [0, 1], "var_data_files": [BROKEN, str(EXAMPLE)]}
        shutil.copytree(EXAMPLE, folder / BROKEN)
        (folder / BROKEN / "birth/ratio_birth/all.txt").write_text("DATA\n1900\tmany\n")
        self.failed = run_study(folder, sweep=self.sweep)
        self.rows_after_failure = rows_of(self.run / "sweep.csv")
        self.page_after_failure = (self.run / "sweep.html").read_text("utf-8")
        self.sweep["var_data_files"].remove(BROKEN)
        self.mended = run_study(folder, sweep=self.sweep)
        self.variant = self.run / f"variants/recovery_factor=0,{GOOD}"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("a sweep"))


def test_failed_variants_lose_no_other_and_are_in_the_table(study):
    assert study.failed.returncode == 1 and "2 not finished" in study.failed.stdout
    broken = [row for row in study.rows_after_failure if row["var_data_files"] == BROKEN]
    assert len(broken) == 2 and all(row["verdict"] == "error" and "all.txt, line 2" in row["error"] for row in broken)
    assert [row for row in study.rows_after_failure if row not in broken] == rows_of(study.run / "sweep.csv")
    assert "&lt;b&gt;broken" in study.page_after_failure and "<b>" not in study.page_after_failure
    assert study.mended.returncode == 0 and study.mended.stdout.count("Running") == 1


def test_the_table_gives_each_variants_own_figures(study):
    rows = rows_of(study.run / "sweep.csv")
    assert [row["recovery_factor"] for row in rows] == ["0", "1"]
    for row in rows:
        run = study.run / "variants" / row["variant"]
        summary = json_of(run / "validation/summary.json")
        assert summary["settings"]["recovery_factor"] == float(row["recovery_factor"])
        for key in ("verdict", "valipop_score", "people_made", "alive_at_t0", "alive_at_tE"):
            assert row[key] == str(summary[key]).replace("None", "")
        totals = [one for one in rows_of(run / "validation/fidelity.csv") if one["level"] == "total"]
        errors = [abs(float(one["ratio"]) - 1) for one in totals if float(one["expected"]) >= 100]
        assert float(row["worst_error"]) == pytest.approx(max(errors), abs=1e-4)
        assert float(row["cpu_seconds"]) > 0


def test_the_page_and_the_terminal_name_the_best_factor(study):
    (best,) = json_of(study.run / "sweep.json")["best_factors"]
    named = f": recovery_factor={best['factors']['recovery_factor']:g} (on one seed"
    page = (study.run / "sweep.html").read_text("utf-8")
    assert named in study.mended.stdout.splitlines()[-1] and named in page
    assert '<img alt="Worst error by recovery_factor" src="data:' in page


def test_running_again_does_nothing_and_a_new_value_runs_only_its_variant(study):
    before = state_of(study.run)
    assert "Best factors" in run_study(study.folder, sweep=study.sweep).stdout
    assert state_of(study.run) == before
    jobs = planned_jobs(study.folder, sweep=study.sweep | {"recovery_factor": [0.5, 0, 1]})
    assert (jobs["parse"], jobs["choose_seed"], jobs["simulate_preliminary"], jobs["summarise"]) == (0, 0, 1, 1)


@pytest.mark.slow
def test_a_variant_has_the_bytes_of_the_same_settings_alone(study, tmp_path):
    """In CI, the variant's reproduction shows this for its population, records and tables."""
    done = run_study(tmp_path, "--", "summarise", recovery_factor=0)
    assert done.returncode == 0, done.stdout
    alone = results_of(tmp_path / RUN)
    assert "records/birth_records.csv" in alone and results_of(study.variant) == alone


def test_a_variant_is_a_whole_run(study):
    assert set(json_of(study.variant / "provenance.json")["results"]) == set(results_of(study.variant))
    codes = {"pass": 0, "fail": 1, "inconclusive": 3}
    verdict = json_of(study.variant / "validation/summary.json")["verdict"]
    assert valipop("validate", study.variant).returncode == codes[verdict]
    rows = rows_of(study.folder / "results/global-results-summary.csv")
    assert {study.folder / row["Results Directory"] for row in rows} == set(study.run.glob("variants/*example*"))


def test_the_archive_of_a_variant_is_reproduced_in_another_folder(study, tmp_path):
    assert "is a sweep" in valipop("archive", study.run, cwd=tmp_path).stdout
    assert valipop("archive", study.variant, "paper.zip", cwd=tmp_path).returncode == 0
    with zipfile.ZipFile(tmp_path / "paper.zip") as archive:
        archive.extractall(tmp_path / "reader")
    done = valipop("reproduce", ".", cwd=tmp_path / "reader/paper")
    assert done.returncode == 0 and f"from {tmp_path / 'reader/paper/inputs'}" in done.stdout, done.stdout


@pytest.mark.parametrize(
    ("sweep", "expected"),
    [
        (
            FACTOR_SEARCH,
            {"parse": 4, "parse_geography": 1, "choose_seed": 2, "simulate_preliminary": 18, "draw_figures": 0},
        ),
        (
            {
                "tE": ["1870-01-01", "1880-01-01"],
                "output_record_format": ["NONE", "TD"],
                "output_tables": [True, False],
            },
            {"simulate_preliminary": 1, "simulate_target": 2, "write_records": 2, "count_tables": 2, "summarise": 8},
        ),
        (
            {"local_lives": [True, False], "cousin_marriage": [True, False]},
            {"parse_parishes": 1, "parse_geography": 1, "simulate_preliminary": 4, "check_integrity": 4},
        ),
    ],
)
def test_variants_share_the_stages_whose_inputs_are_the_same(tmp_path, sweep, expected):
    jobs = planned_jobs(tmp_path, sweep=sweep)
    assert {rule: jobs[rule] for rule in expected} == expected
