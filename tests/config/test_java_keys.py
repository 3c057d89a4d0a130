"""Both generations of the Java program's keys."""

import re
import tempfile
from pathlib import Path
from unittest import mock

import pytest

from tests.support.paths import EXAMPLE
from valipop_core import ValipopError, simulate
from valipop_core.errors import InputError
from valipop_core.log import log

BOTH = [
    ("var_data_files", "input_distributions_path", "in"),
    ("tS", "initialisation_start", "1600-01-01"),
    ("t0", "simulation_start", "1800-01-01"),
    ("tE", "simulation_end", "1900-01-01"),
    ("t0_pop_size", "target_initial_population_size", "50"),
    ("set_up_br", "initialisation_birth_rate", "0.03"),
    ("set_up_dr", "initialisation_death_rate", "0.02"),
    ("input_width", "distribution_granularity", "P10Y"),
    ("run_purpose", "group_name", "trial"),
    ("output_record_format", "record_export_format", "DS"),
    ("output_graph_format", "population_export_format", "GEOJSON"),
    ("output_tables", "contingency_table_export", "false"),
    ("ct_tree_stepback", "contingency_table_stepback", "3"),
    ("ct_tree_precision", "contingency_table_precision", "1E-9"),
]
OLD = "".join(f"{old} = {value}\n" for old, _, value in BOTH)
NEW = "".join(f"{new} = {value}\n" for _, new, value in BOTH)
LEAST = "".join(NEW.splitlines(True)[:5])
ON = "record_export = true\npopulation_export = true\n"


@pytest.fixture
def warnings():
    found = []
    with mock.patch.object(log, "warning", lambda form, *values: found.append(form % values)):
        yield found


def test_the_new_names_mean_what_the_old_ones_do(read, warnings):
    assert read(NEW + ON) == read(OLD) == read((NEW + ON).replace(" = ", ",")) and not warnings
    assert read(NEW + ON, "t0_pop_size=7") == read(OLD, "target_initial_population_size=7") != read(OLD)
    assert read(OLD + "sweep.initialisation_birth_rate = 0.02; 0.03").sweep == {"set_up_br": [0.02, 0.03]}


@pytest.mark.parametrize(("line", "old", "new", "value"), [(line, *row) for line, row in enumerate(BOTH, start=1)])
def test_both_names_of_a_key_are_an_error(read, line, old, new, value):
    with pytest.raises(InputError, match=f"line 15: {new} is already set on line {line}, under its other name {old}"):
        read(f"{OLD}{new} = {value}")


@pytest.mark.parametrize(
    ("text", "overrides", "formats"),
    [
        (NEW + "record_export = true\npopulation_export = false", [], ("DS", "NONE")),
        (NEW + "record_export = FALSE\npopulation_export = true", [], ("NONE", "GEOJSON")),
        (NEW + "record_export = false", ["record_export=true"], ("DS", "NONE")),
        (NEW + "record_export = false", ["output_record_format=TD"], ("TD", "NONE")),
        (NEW, [], ("NONE", "NONE")),
        (NEW, ["record_export_format=TD"], ("TD", "NONE")),
        (OLD, ["record_export=false"], ("NONE", "GEOJSON")),
    ],
)
def test_a_switch_turns_its_format_on_or_off(read, text, overrides, formats):
    settings = read(text, *overrides)
    assert (settings.output_record_format, settings.output_graph_format) == formats


def test_a_switch_without_a_format_says_which_it_takes(read, warnings):
    assert read(LEAST + "record_export = true\ncontingency_table_export = true").output_record_format == "TD"
    (warning,) = warnings
    assert warning.endswith("line 6: record_export is true and there is no record_export_format, so TD is written.")


def test_each_key_without_effect_gets_one_warning(read, warnings):
    keys = {
        "validation_export": "true",
        "validation_frequency_threshold": "0.5",
        "scale_contingency_table_target_frequencies": "true",
        "suppress_solely_categorical_correlations": "false",
        "acceptable_validation_score": "10",
        "log_level": "INFO",
        "project_location": ".",
    }
    text = "".join(f"{key} = {value}\n" for key, value in keys.items())
    assert read(OLD + text + "sweep.seed = 1, 2") == read(OLD + "sweep.seed = 1, 2")
    assert sorted(re.search(r"line \d+: (\w+) has no effect here", warning)[1] for warning in warnings) == sorted(keys)


def test_in_the_new_names_an_absent_switch_means_off_and_a_note_says_so(read, warnings):
    settings = read(LEAST + "record_export_format = DS")
    assert (settings.output_record_format, settings.output_tables) == ("NONE", False)
    assert re.findall(r"no (\w+) = true", "".join(warnings)) == [
        "record_export",
        "contingency_table_export",
    ]
    assert read(LEAST, "output_tables=true").output_tables and read("".join(OLD.splitlines(True)[:5])).output_tables


@pytest.mark.parametrize("key", ["normalize_names", "hash_algorithm_name", "expected_validation_score"])
def test_a_key_that_the_java_program_ignores_gets_a_note_but_only_in_its_form_of_config(read, warnings, key):
    assert read(f"{OLD}{key} = 1") == read(OLD)
    assert len(warnings) == 1 and warnings[0].endswith(f"line 15: {key!r} is no key, so it is ignored.")
    with pytest.raises(InputError, match=f"unknown key {key!r}.$"):
        read(f"{OLD}{key} = 1".replace(" = ", ": "))
    with pytest.raises(InputError, match="unknown key"):
        read(OLD, f"{key}=1")


def test_temp_stands_for_a_temporary_folder(read):
    assert Path(read(LEAST + "results_save_location = !TEMP!").run_folder).is_relative_to(tempfile.gettempdir())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LEAST.replace("= 50", "= 0"), "line 5: target_initial_population_size is '0', but"),
        (LEAST.replace("1900", "1700"), "line 4: simulation_end (1700-01-01) must be later than simulation_start"),
        (LEAST.replace("simulation_end", "simulation_ed"), "The nearest known key is simulation_end."),
        (LEAST.replace("simulation_end", "#"), "tE is missing. Its other name is simulation_end."),
        (LEAST + "record_export = TD", "line 6: record_export is 'TD', but it should be true or false."),
        (LEAST + "sweep.record_export = true, false", "line 6: record_export cannot be swept"),
        (LEAST + "record_export = false\nsweep.record_export_format = TD, DS", "line 6: record_export is false, but"),
    ],
)
def test_a_fault_uses_the_name_that_the_user_chose(read, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text)


def test_simulate_takes_the_new_names():
    years = {"initialisation_start": "1800-01-01", "simulation_start": "1860-01-01", "simulation_end": "1862-01-01"}
    settings = simulate(EXAMPLE, **years, target_initial_population_size=60, record_export=False).stages.settings
    assert (settings.tS.year, settings.t0.year, settings.tE.year, settings.t0_pop_size) == (1800, 1860, 1862, 60)
    with pytest.raises(ValipopError, match="under its other name simulation_end"):
        simulate(EXAMPLE, **years, tE="1870-01-01")


def test_links_warn_of_the_default_scope_and_the_advice_ends_the_warning(read):
    (warning,) = read(OLD, "output_links=true").warnings()
    assert "record_scope: events" in warning and not read(OLD, "output_links=true", "record_scope=events").warnings()
