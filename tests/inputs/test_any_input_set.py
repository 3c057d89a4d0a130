"""Any small valid config and input set gives a population that keeps every rule."""

import tempfile
from pathlib import Path

from hypothesis import Phase, given, reject
from hypothesis import strategies as st

from tests.support.generated import examples, ranges, tables
from tests.support.runs import simulate
from valipop_core.config.settings import Settings, months_in
from valipop_core.errors import ValipopError
from valipop_core.inputs import properties as props
from valipop_core.inputs.implications import implications
from valipop_core.inputs.parse import parse
from valipop_core.inputs.periods import assign_periods, schedules
from valipop_core.population.integrity import Limits, breaches


def up_to(most):
    """With the ends, where faults lie, but mostly with values at which things happen."""
    return st.sampled_from([most / 2, most, 0.0, most / 10]) | st.floats(0, most)


def shares(prop, **narrowed):
    return tables(prop, cell=up_to(1), **narrowed).filter(lambda table: any(map(any, table.values)))


INPUT_SETS = st.tuples(
    *(tables(prop, cell=up_to(0.04)) for prop in props.LIFETABLES),
    tables(props.ORDERED_BIRTH, rows=st.integers(10, 20).flatmap(lambda age: ranges(age, 55)), cell=up_to(0.15)),
    shares(props.MULTIPLE_BIRTH),
    shares(props.PARTNERING),
    *(tables(prop, cell=up_to(1)) for prop in (props.RATIO_BIRTH, props.MARRIAGE, props.SEPARATION)),
    tables(props.ADULTEROUS_BIRTH, cell=up_to(1)),
    tables(props.MIGRATION, cell=up_to(0.1)),
)


@st.composite
def configs(draw):
    start, burn_in, years = draw(st.integers(1600, 2000)), draw(st.integers(25, 45)), draw(st.integers(1, 30))
    day = draw(st.sampled_from(["01-01", "01-31", "07-15"]))
    return Settings(
        var_data_files="generated",
        tS=f"{start}-{day}",
        t0=f"{start + burn_in}-{day}",
        tE=f"{start + burn_in + years}-{day}",
        t0_pop_size=draw(st.integers(100, 400)),
        set_up_br=0.03,
        set_up_dr=0.02,
        simulation_time_step=draw(st.sampled_from(["P1Y", "P6M", "P3M"])),
        min_birth_spacing=draw(st.sampled_from(["P147D", "P0D", "P3Y"])),
        min_gestation_period=draw(st.sampled_from(["P266D", "P0D", "P2Y"])),
        separation_model=draw(st.sampled_from(["yearly", "per_birth"])),
        recovery_factor=draw(up_to(2)),
        proportional_recovery_factor=draw(up_to(2)),
        binomial_sampling=draw(st.booleans()),
        untracking_age=draw(st.none() | st.integers(20, 70)),
    )


@examples(30, phases=[Phase.generate])  # Shrinking a failure would take minutes.
@given(INPUT_SETS, configs(), st.integers())
def test_every_rule_holds(drawn, settings, seed):
    with tempfile.TemporaryDirectory() as folder:
        for table in drawn:
            table.write(Path(folder))
        parsed = parse(Path(folder), props.in_group("demography"))
    assert not parsed.faults
    assert all(implied.total_fertility >= 0 for implied in implications(parsed.tables))
    periods = assign_periods(parsed.tables, settings.tS, settings.tE, months_in(settings.input_width))
    try:
        population = simulate(settings, schedules(parsed.tables, periods), seed).state.population()
    except ValipopError as error:
        assert "died out" in str(error) or "past the limit" in str(error)
        reject()
    assert len(population.people.birth_date) > 0
    assert breaches(population, Limits.of(settings)) == []
