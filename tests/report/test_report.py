"""The report's measures and words. tests/workflow/ opens the whole page in a browser."""

import html
import re

import numpy as np
import pyarrow as pa
import pytest

from tests.support.families import Family, day
from tests.support.family import population
from tests.support.runs import simulated
from valipop_core.geography.parishes import NO_PARISHES
from valipop_core.inputs import properties as props
from valipop_core.inputs.implications import implications
from valipop_core.noise.changes import CHANGES
from valipop_core.pipeline.beside_real import beside_real
from valipop_core.report import vital_rates
from valipop_core.report.page import report_page
from valipop_core.report.score_words import term_in_words
from valipop_core.storage.parquet import write_table
from valipop_core.validation.realism import lives
from valipop_core.validation.score import Fit, score_summary

NO_ROWS = {"comparisons": [], "unmet": []}
PICTURES = dict.fromkeys(("size", "pyramid-t0", "pyramid-tE", "kin"), b"")


def test_the_inputs_lines_are_what_the_tables_imply_and_the_dots_are_near():
    # With periods of 20 years, the 1880s lie under one file.
    stages = simulated(input_width="P20Y", tE="1900-01-01").stages
    tallies, rates = stages.fidelity.tallies, stages.rates()
    tables = [schedule.at(day("1885-01-01")) for schedule in rates.values()]
    (implied,) = implications(tables)
    births, infants = vital_rates.total_fertility(tallies).loc[1880], vital_rates.infant_mortality(tallies).loc[1880]
    assert births["expected"] == pytest.approx(implied.total_fertility)
    assert vital_rates.life_expectancy(tallies, male=True).loc[1880, "expected"] == pytest.approx(
        implied.male_life_expectancy, abs=0.01
    )
    girls, boys = (1000 * rates[prop].at(day("1885-01-01")).values[0, 0] for prop in props.LIFETABLES)
    assert girls < infants["expected"] < boys
    born = tallies.query("property == 'birth/ordered_birth' and decade == 1880")["expected"].sum()
    assert births["observed"] == pytest.approx(births["expected"], rel=4 / np.sqrt(born))


def test_years_lived_count_only_time_in_the_country():
    family = Family()
    family.person("M", "1850-01-01", died="1905-01-01")
    family.person("F", "1880-01-01", came="1908-01-01", left="1912-01-01")
    family.person("F", "1880-01-01", resident=False)
    family.couple(0, 1, "1900-01-01")
    edges = np.array([day(f"{year}-01-01") for year in (1900, 1910, 1920)])
    assert vital_rates.years_lived_between(family.population().people, edges) == pytest.approx([7, 2], abs=0.01)


def test_a_score_of_0_from_one_model_does_not_look_perfect_and_jargon_is_put_in_words():
    summary = simulated(t0_pop_size=1000, output_tables=False).summary
    terms = [{"term": "Age:Diedtrue:SourceSTAT", "estimate": 1.0, "p": 0.09}]
    fits = [
        Fit("death", "builtin", (1941, 2018), coefficients=terms),
        *(Fit(table, "builtin", (1941, 2018), "the model matrix is rank deficient") for table in ("ob", "part")),
    ]
    page = report_page(summary | score_summary(fits), fits, NO_ROWS, PICTURES, {"lives": {}})
    assert "It leaves out births by order and new partners" in page and "in 1941 to 1978," in page
    unsure = list(summary["fidelity"]["properties"].values()).count("inconclusive")
    assert f"{unsure} of the {len(summary['fidelity']['properties'])} inputs had too few events" in page
    assert "by age and dying" in page and not any(word in page for word in ("SourceSTAT", "rank deficient", "2018"))
    assert term_in_words("Date:NPA20-24:SourceSTAT") == "by year and partner's age 20-24"


def test_the_page_sets_each_mark_beside_its_real_figures_and_credits_them():
    figures = {lives.MARKS["wait"]: 11.26, lives.MARKS["old brides"]: None, lives.MARKS["childless"]: 0.0}
    page = report_page(simulated(t0_pop_size=1000).summary, [], NO_ROWS, PICTURES, {"lives": figures})
    text = html.unescape(re.sub("(<[^>]*>)+", "|", page))
    assert "|Months from wedding to first birth, median|11.3|9.8 to 15.8|" in text
    assert "|Brides of 50 or more, %|too few|0.5|" in text and "|Marriages without a child, %|0.0|no figure|" in text
    assert [text.count(source.credit) for source in (lives.ENGLAND, lives.SKELLEFTEA, lives.MODEL)] == [1, 1, 0]


def test_errors_are_out_of_the_values_that_a_file_has(tmp_path):
    (tmp_path / "records").mkdir()
    (tmp_path / "records/death_records.csv").write_text("own,father's,age\n" + "Ash,Ash,1\nOak,,2\n" * 10)
    rows = [("own", "surname", "spelling"), ("father's", "surname", "blank"), (None, "record", "lost")]
    changes = [
        dict(zip(("file", "column", "field", "error"), (file, *row), strict=True))
        for file in ("records/death_records.csv", "records/birth_records.csv")
        for row in rows
    ]
    write_table(pa.Table.from_pylist(changes, CHANGES), tmp_path / "transcribed/changes.parquet")
    found = beside_real(
        tmp_path,
        lives.Lives(population(), 0, 1),
        NO_PARISHES,
        [tmp_path / "records/death_records.csv"],
        with_noise=True,
    )
    assert list(found["noise"].values()) == pytest.approx([100 * 2 / 30, 5, 0]) and "households" not in found
