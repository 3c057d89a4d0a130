import re

import pytest

from tests.support.paths import PROJECT
from valipop_core.config.entries import RELATIVE_TO
from valipop_core.config.java_keys import WITHOUT_EFFECT
from valipop_core.config.settings import Settings, days_in
from valipop_core.errors import InputError
from valipop_core.storage.seed import read_seed, write_seed

REQUIRED = "var_data_files = in\ntS = 1600-01-01\nt0 = 1800-01-01\ntE = 1900-01-01\nt0_pop_size = 50\n"


def test_both_forms_give_the_same_settings_and_the_java_defaults(read):
    text = REQUIRED + "# comment\n\noutput_table = false\nseed = -4\nrun_name = 007\nct_tree_precision = 1E-66\n"
    settings = read(text)
    assert settings == read(text.replace(" =", ":"))
    assert (settings.output_tables, settings.seed, settings.run_name) == (False, -4, "007")
    assert (settings.set_up_br, settings.separation_model, settings.output_record_format) == (
        0.0133,
        "per_birth",
        "NONE",
    )


def test_overrides_win(read):
    settings = read(REQUIRED, "t0_pop_size=7", "validation_years=1850-1880")
    assert (settings.t0_pop_size, settings.validation_years) == (7, (1850, 1880))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("recovry_factor = 1", "unknown key 'recovry_factor'. The nearest known key is recovery_factor."),
        ("recovery_factor = -1", "recovery_factor is '-1', but it should be greater than or equal to 0"),
        ("simulation_time_step = P2Y", "simulation_time_step is 'P2Y', but the step is one of"),
        ("min_birth_spacing = 147", "min_birth_spacing is '147', but this is not an ISO 8601 period"),
        ("input_width = P6M", "input_width (P6M) is not a whole number of P1Y steps"),
        ("run_purpose = ../up", "run_purpose is '../up', but this names one folder"),
        ("t0 = 1801-01-01", "t0 is already set on line 3"),
        ("just words", "'just words' is not of the form key = value"),
    ],
)
def test_a_fault_gives_its_line_and_cause(read, line, message):
    with pytest.raises(InputError, match=re.escape(f"config, line 6: {message}")):
        read(REQUIRED + line)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1900-01-01", "1900", "line 4: tE is '1900', but write a date as YYYY-MM-DD"),
        ("1900-01-01", "1700-01-01", "line 4: tE (1700-01-01) must be later than t0"),
        ("1800-01-01", "1800-06-01", "line 3: t0 (1800-06-01) is not a whole number of P1Y steps"),
        ("t0_pop_size = 50", "", "the required key t0_pop_size is missing"),
    ],
)
def test_faults_in_required_keys(read, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(REQUIRED.replace(old, new))


def test_a_short_burn_in_gets_a_warning(read):
    assert not read(REQUIRED).warnings()
    assert "only 100 years" in read(REQUIRED, "tS=1700-01-01").warnings()[0]


def test_periods_in_days():
    assert [days_in(period) for period in ("P147D", "P40W", "P9M", "P1Y")] == [147, 280, 274, 366]


def test_a_drawn_seed_outlives_its_output(tmp_path):
    path = tmp_path / "seed.json"
    write_seed(None, path)
    drawn = read_seed(path)
    path.unlink()
    write_seed(None, path)
    assert read_seed(path) == drawn


def test_the_manual_gives_every_key_with_its_default(read):
    rows = re.findall(r"(?m)^\| `(\w+)` \| `?([^|`]*)`? \|", (PROJECT / "config/README.md").read_text())
    assert {key for key, _ in rows} == {*Settings.model_fields, RELATIVE_TO} - set(WITHOUT_EFFECT)
    assert {key for key, default in rows if default == "required"} == set(Settings.model_json_schema()["required"])
    documented = {key: default for key, default in rows if default not in ("required", "none")}
    assert read(REQUIRED, *map("=".join, documented.items())) == read(REQUIRED)
