import pandas as pd
import pytest

from tests.support.commands import valipop
from tests.support.paths import SHARED, needs_shared
from tests.support.runs import run
from tests.support.tables import fit_file, write_contingency_tables
from valipop_core.errors import InputError
from valipop_core.validation.gee_models import default_years
from valipop_core.validation.gee_tables import read_contingency_table
from valipop_core.validation.score import SCORED_TABLES, TABLES, Fit, score_summary


@needs_shared
@pytest.mark.parametrize("score", [16, 18, pytest.param(61, marks=pytest.mark.slow)])
def test_r_gives_the_java_programs_scores(working_r, score):
    done = valipop("score", SHARED / f"geeglm/score-{score}", "--engine", "r")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, f"Validation score: {score}")


@needs_shared
@pytest.mark.parametrize("score", [16, 18, 61])
def test_the_builtin_engine_gives_the_java_programs_p_values(score):
    folder = SHARED / f"geeglm/score-{score}"
    expected = pd.read_csv(folder / "expected.csv")
    fits = [fit_file(folder, table, "builtin", None, 55) for table in SCORED_TABLES]
    for fit in fits:
        rows = expected[expected["table"] == fit.table]
        assert [row["term"] for row in fit.coefficients] == rows["term"].tolist()
        assert [row["p"] for row in fit.coefficients] == pytest.approx(rows["p"].tolist(), abs=1e-7, rel=0)
    assert score_summary(fits)["valipop_score"] == score


def test_both_engines_agree_on_tables_of_our_own(working_r, tmp_path):
    settings, rates, population = run()
    write_contingency_tables(population, rates, settings, tmp_path)
    fitted = []
    for table in TABLES:
        in_r, builtin = (fit_file(tmp_path, table, engine, (1900, 1920), 50) for engine in ("r", "builtin"))
        assert bool(in_r.not_tested) == bool(builtin.not_tested)
        assert [row["term"] for row in builtin.coefficients] == [row["term"] for row in in_r.coefficients]
        # geeglm stops iterating once its coefficients move by less than 1e-4.
        assert [row["p"] for row in builtin.coefficients] == pytest.approx(
            [row["p"] for row in in_r.coefficients], abs=1e-4
        )
        fitted += [table] * (not builtin.not_tested)
    assert {"death", "ob"} <= set(fitted)


def fit(table, *p_values):
    rows = [{"term": "Age:SourceSTAT", "p": p} for p in p_values]
    return Fit(table, "r", coefficients=[*rows, {"term": "Age", "p": 0}])


def test_points_add_up_over_the_three_scored_tables_and_round_down():
    summary = score_summary(
        [fit("death", 0.0009, 0.001, 0.04), fit("ob", 0.05, 0.09, 0.1), fit("part", 0.06, 0.07), fit("mb", 0)]
    )
    assert (summary["valipop_score"], summary["points"]) == (10, {"death": 9, "ob": 0.67, "part": 0.67, "mb": 4})


def test_no_fitted_model_is_no_score(tmp_path):
    summary = score_summary([fit_file(tmp_path, "death", "builtin", None, 55), fit("mb", 0.5)])
    assert (summary["valipop_score"], summary["not_tested"]) == (None, {"death": "there is no death-CT.csv"})


@pytest.mark.parametrize(("last", "years"), [(1960, (1941, 2018)), (1959, (1930, 1959)), (1860, (1854, 1860))])
def test_the_years_fall_back_on_the_last_thirty(last, years):
    assert default_years(pd.DataFrame({"Date": range(1854, last + 1)})) == years


@pytest.mark.parametrize(
    ("row", "message"),
    [("SIM,1900,M,1,false,1901,many", "line 2: freq is 'many'"), ("SIM,1900,M,1,no,1901,3", "line 2: Died is 'no'")],
)
def test_a_damaged_table_gives_its_line(tmp_path, row, message):
    (tmp_path / "death-CT.csv").write_text(f"Source,YOB,Sex,Age,Died,Date,freq\n{row}\n")
    with pytest.raises(InputError, match=message):
        fit_file(tmp_path, "death", "builtin", None, 55)


def test_a_table_that_went_through_a_spreadsheet(tmp_path):
    text = "Deaths\r\nsource;yob;sex;age;died;date;freq;\r\n;;;;;;;\r\nSTAT;1.900;M;1;FALSE;1901;2,5;\r\n"
    (tmp_path / "table").write_text(text, "utf-16", newline="")
    (row,) = read_contingency_table(tmp_path / "table", "death").to_dict("records")
    assert row == {"Source": "STAT", "YOB": 1900, "Sex": "M", "Age": 1, "Died": "false", "Date": 1901, "freq": 2.5}
