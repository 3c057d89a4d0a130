"""`simulate`. That it gives the pipeline's frames is tested beside the pipeline's runs, in tests/workflow/."""

import doctest
from contextlib import chdir

import pytest

import valipop_core
from tests.inputs.support import with_one_file_each
from tests.support.paths import EXAMPLE
from valipop_core import ValipopError, example_inputs, simulate
from valipop_core.config.reading import read_settings

SMALL = {"tS": "1820-01-01", "t0": "1860-01-01", "tE": "1870-01-01", "t0_pop_size": 300, "output_tables": False}


@pytest.fixture
def inputs(inputs):
    return with_one_file_each(inputs)


def test_it_writes_no_file(tmp_path, inputs):
    before = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")}
    with chdir(tmp_path):
        run = simulate("inputs", **SMALL | {"output_tables": True, "validation_engine": "builtin"})
        made = run.people, run.addresses, run.records("birth"), run.true_pairs("siblings"), run.summary
    assert all(map(len, made)) and run.folder is None
    assert {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")} == before


def test_a_seed_repeats_a_run_and_without_one_it_is_drawn():
    one, other = (simulate(EXAMPLE, **SMALL) for _ in range(2))
    assert one.summary["seed"] != other.summary["seed"]
    assert simulate(EXAMPLE, **SMALL, seed=one.summary["seed"]).people.equals(one.people)


def test_an_edited_input_counts_in_the_next_call_and_not_in_the_last(inputs):
    earlier = simulate(inputs, **SMALL, seed=1)
    (inputs / "annotations/surname/1920.txt").write_text("YEAR\t1920\nDATA\nOnly\t1\n")
    assert "Only" in set(simulate(inputs, **SMALL, seed=1).people["surname"])
    assert "Only" not in set(earlier.people["surname"])


def test_the_example_supplies_its_config_only_where_a_needed_key_is_left_out(inputs):
    assert example_inputs().samefile(EXAMPLE)
    without_t0 = {key: value for key, value in SMALL.items() if key != "t0"}
    assert simulate(EXAMPLE, **without_t0).summary["settings"]["separation_model"] == "yearly"
    assert simulate(EXAMPLE, **SMALL).summary["settings"]["separation_model"] == "per_birth"
    with pytest.raises(ValipopError, match="the required key tE is missing"):
        simulate(inputs, t0_pop_size=300)


@pytest.mark.parametrize("keys", [{"t0_size": 5}, {"t0_pop_size": -1}, {"tE": "1850-01-01"}, {"seed": "many"}])
def test_a_bad_key_gets_the_commands_message(keys, tmp_path):
    config = tmp_path / "config.txt"
    config.write_text("".join(f"{key} = {value}\n" for key, value in (SMALL | {"var_data_files": "x"}).items()))
    with pytest.raises(ValipopError) as by_command:
        read_settings(config, [f"{key}={value}" for key, value in keys.items()])
    with pytest.raises(ValipopError) as by_call:
        simulate(EXAMPLE, **SMALL | {key: str(value) for key, value in keys.items()})
    assert [fault.cause for fault in by_call.value.faults] == [fault.cause for fault in by_command.value.faults]


@pytest.mark.parametrize("keys", [{"sweep": {"seed": [1, 2]}}, {"var_data_files": "other"}])
def test_what_one_call_cannot_do_is_refused(keys):
    with pytest.raises(ValipopError, match=next(iter(keys))):
        simulate(EXAMPLE, **SMALL | keys)


def test_a_bad_input_is_named_at_once(inputs):
    (inputs / "death/males/cause/1860.txt").write_text("YEAR\t1860\nLABELS\tA\nDATA\n0+\tlow\n")
    with pytest.raises(ValipopError, match=r"death/males/cause/1860.txt, line 4: 'low' is not a number"):
        simulate(inputs, **SMALL)
    with pytest.raises(ValipopError, match="no such folder"):
        simulate(inputs / "absent", **SMALL)


def test_the_docstrings_example():
    names = {name: getattr(valipop_core, name) for name in valipop_core.__all__}
    (example,) = doctest.DocTestFinder().find(simulate, globs=names)
    assert doctest.DocTestRunner().run(example) == (0, 2)
