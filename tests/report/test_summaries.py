import csv
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from multiprocessing import get_context

import pytest

from tests.support.family import population
from tests.support.paths import SHARED, needs_shared
from tests.support.runs import settings_for
from valipop_core.errors import ValipopError
from valipop_core.pipeline.results_summary import add_to_summaries, put_row, summary_row
from valipop_core.report.detailed_results import detailed_results

SUMMARY = {"valipop_score": 13, "alive_at_t0": 3, "alive_at_tE": 4, "seed": -5}


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def row(tmp_path):
    places = {"results_save_location": tmp_path, "summary_results_save_location": tmp_path / "all"}
    settings = settings_for(t0="1900-01-01", run_purpose="=a, b", **places)
    (settings.run_folder / "log").mkdir(parents=True)
    for job, seconds in {
        "simulate_preliminary": 1,
        "simulate_target": 2,
        "count_tables": 4,
        "write_records": 8,
    }.items():
        cost = f"Cost: 0.1 CPU s, peak memory {100 * seconds} MiB, {seconds} s wall"
        (settings.run_folder / f"log/{job}.log").write_text(cost)
    add_to_summaries(settings, summary_row(settings.run_folder, settings, SUMMARY, population().people))
    (row,) = rows_of(tmp_path / "all/global-results-summary.csv")
    assert rows_of(tmp_path / "all/=a, b/=a, b-results-summary.csv") == [row]
    return row


def test_a_row(row):
    expected = {"Reason": "'=a, b", "Total Pop": "11", "Peak Pop": "11", "Sim Length": "29219", "Seed": "-5"}
    expected |= {"Sim Run time": "3.0", "CT Run time": "4.0", "Records Run time": "12.0", "v/M": "13.0"}
    expected |= {"Peak Memory Usage (MB)": "839", "CT Tree Precision": "1.0E-66", "binomial Sampling": "true"}
    assert {key: row[key] for key in expected} == expected


@needs_shared
def test_the_header_is_the_java_programs(row):
    assert ",".join(row) in SHARED.with_name("formats.md").read_text("utf-8").splitlines()


def test_a_rerun_replaces_its_own_row_and_keeps_the_others(tmp_path):
    path = tmp_path / "summary.csv"
    path.write_bytes(b"Results Directory,Seed\nresults/caf\xe9/2026,1\r\n")
    for run, seed in (("a,b", 2), ("c", 3), ("a,b", 4)):
        put_row({"Results Directory": run, "Seed": seed}, path)
    assert path.read_bytes() == b'Results Directory,Seed\nresults/caf\xe9/2026,1\r\n"a,b",4\nc,3\n'
    with pytest.raises(ValipopError, match="left as it is"):
        put_row({"Results Directory": "d"}, path)


def test_runs_that_finish_together_lose_no_row(tmp_path):
    rows = [{"Results Directory": str(run)} for run in range(200)]
    with ProcessPoolExecutor(4, get_context("fork")) as pool:
        list(pool.map(put_row, rows, [tmp_path / "summary.csv"] * len(rows)))
    assert sorted(rows_of(tmp_path / "summary.csv"), key=lambda row: int(*row.values())) == rows


def test_detailed_results():
    lines = detailed_results(population(), date(1930, 1, 1), date(1981, 1, 1)).splitlines()
    assert len([line for line in lines if "Deaths at age" in line]) == 109
    assert [line for line in lines if "= 0 = 0.000%" not in line] == [
        *("Population size = 9", "Number of males = 4 = 44.4%", "Number of females = 5 = 55.6%"),
        "Children per marriage sizes:",
        *("\t4 Marriages with 1 child_ids = 80.0%", "\t1 Marriages with 2 child_ids = 20.0%"),
        *("Fertility rates by year:", *(f"\t{year} Fertility rate = 0.5" for year in (1935, 1936, 1940, 1947))),
        *("Death distribution:", *(f"\tDeaths at age: {age} = 1 = 20.000%" for age in (28, 55, 68, 77, 78))),
        *("Male marriage sizes:", "\t unmarried: 2", "\t Married 2 times: 2 = 50.0%"),
    ]
