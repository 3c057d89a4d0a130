"""The verdict on the tables of moves."""

import shutil
from datetime import date

import numpy as np
import pytest

from tests.support.families import Family
from tests.support.paths import EXAMPLE
from tests.support.places import along_a_meridian
from tests.support.runs import SEED, changed, settings_for
from valipop_core.inputs import properties as props
from valipop_core.inputs.moves import usual_table
from valipop_core.inputs.periods import Schedule
from valipop_core.interface.stages import Stages
from valipop_core.numerics.arrays import LONG_AGO
from valipop_core.report.fidelity_figures import MOVES, rates
from valipop_core.validation.contingency import contingency_tables
from valipop_core.validation.fidelity.definitions import checked_properties, tally
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity

RATE, DISTANCE = props.MOVE_RATE, props.MOVE_DISTANCE


@pytest.fixture(scope="module")
def stages(tmp_path_factory):
    """The example's rates, in a square of 49 parishes that are about 4 km apart."""
    inputs = shutil.copytree(EXAMPLE, tmp_path_factory.mktemp("moves") / "inputs", ignore=lambda *_: ["annotations"])
    parishes = (f"P{row}{column},{50 + 0.036 * row},{0.056 * column}" for row, column in np.ndindex(7, 7))
    for file, lines in {
        "annotations/geography/parishes.csv": ["name,latitude,longitude", *parishes],
        "moves/rate/all.txt": ["YEAR\t1900", "DATA", "0-14\t0.04", "15-29\t0.08", "30-49\t0.04", "50+\t0.02"],
        "moves/distance/all.txt": ["YEAR\t1900", "DATA", "0-4\t0.3", "5-9\t0.35", "10-19\t0.25", "20+\t0.1"],
    }.items():
        (inputs / file).parent.mkdir(parents=True)
        (inputs / file).write_text("\n".join(lines))
    return Stages(settings_for(var_data_files=inputs, t0_pop_size=5000), SEED)


def test_a_true_run_passes_and_has_a_figure_for_each_table(stages):
    fidelity = stages.fidelity
    assert (fidelity.verdict, fidelity.outcomes[RATE.folder], fidelity.outcomes[DISTANCE.folder]) == ("pass",) * 3
    figures = dict(rates(MOVES, fidelity.tallies, "yearly"))
    assert figures["rate-moves"].axes[0].lines[0].get_ydata() == pytest.approx([0.04, 0.08, 0.04, 0.02])
    assert figures["rate-move-distance"].axes[0].lines[0].get_ydata() == pytest.approx([0.3, 0.35, 0.25, 0.1])


@pytest.mark.parametrize(
    ("prop", "change"),
    [(RATE, lambda table: table.values / 2), (DISTANCE, lambda table: table.values + np.c_[[0, 0, 0.03, -0.03]])],
    ids=["half the rates", "shorter distances"],
)
def test_another_table_in_the_check_alone_fails_that_table_alone(stages, prop, change):
    history = History(stages.population, stages.parishes)
    fidelity = check_fidelity(history, changed(stages.rates(), prop, change), stages.settings)
    assert (fidelity.verdict, [worst["property"] for worst in fidelity.summary()["worst"]]) == ("fail", [prop.folder])


def test_the_scores_tables_take_no_notice_of_moves(stages):
    given, settings = stages.rates(), stages.settings.model_copy(update={"tE": date(1890, 1, 1)})
    others = {prop: given[prop] for prop in given if prop not in (RATE, DISTANCE)}
    with_moves, without = (contingency_tables(stages.population, own, settings) for own in (given, others))
    assert with_moves == without


@pytest.fixture
def family():
    """A couple and their child of 4 move 4.9 km together. She moves 5.1 km on, alone, and then 200 km."""
    family = Family()
    man, woman = family.person("M", "1900-01-01"), family.person("F", "1900-01-01")
    child = family.person("F", "1925-01-02", parents=family.couple(man, woman, "1925-01-02"))
    family.lives_in(0, "1900-01-01", man, woman)
    family.lives_in(0, "1925-01-02", child)
    family.lives_in(1, "1930-01-01", man, woman, child)
    family.lives_in(2, "1945-01-02", child)
    family.lives_in(3, "1946-01-02", child)
    return family


def test_moves_are_counted_by_age_distance_and_party(stages, family):
    tables = usual_table(RATE, {0: 0.1, 5: 0.2}), usual_table(DISTANCE, {0: 0.5, 5: 0.25, 160: 0.25})
    given = stages.rates() | {table.prop: Schedule(np.array([LONG_AGO]), [table]) for table in tables}
    history = History(family.population(), along_a_meridian(0, 4.9, 10, 210))
    by_age, by_band = (tally(history, given, stages.settings, [prop]) for prop in (RATE, DISTANCE))
    moved = by_age[by_age["observed"] > 0].set_index("age")
    assert moved["observed"].to_dict() == {4: 1, 20: 1, 21: 1, 30: 2}
    assert (moved["clustered"] / moved["expected"]).to_dict() == pytest.approx({4: 3, 20: 1, 21: 1, 30: 3})
    assert by_age.loc[by_age["row_low"] == 0, "expected"].sum() == pytest.approx(3 * 5 * 0.1, rel=0.001)
    sums = by_band.groupby("row_low")[["observed", "expected"]].sum()
    assert sums.to_dict("list") == {"observed": [3, 1, 1], "expected": [2.5, 1.25, 1.25]}


def test_the_tables_are_not_checked_where_nobody_can_move(stages, family):
    one_parish = History(family.population(), along_a_meridian(0))
    family.residences.clear()
    for history in (one_parish, History(family.population(), along_a_meridian(0, 5))):
        assert set(stages.rates()) - set(checked_properties(history, stages.rates())) == {RATE, DISTANCE}
