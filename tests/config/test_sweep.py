import pytest

from valipop_core.config.reading import read_settings, settings_from
from valipop_core.config.sweep import label_of, variants
from valipop_core.errors import InputError

REQUIRED = {"var_data_files": "in", "tS": "1700-01-01", "t0": "1860-01-01", "tE": "1900-01-01", "t0_pop_size": 100}
SWEEP = {"recovery_factor": [0, 0.5], "seed": [1, -2, 3]}


@pytest.fixture
def read(tmp_path):
    def read(text, *overrides):
        sign = " = " if " = " in text else ": "
        (tmp_path / "config").write_text("".join(f"{key}{sign}{value}\n" for key, value in REQUIRED.items()) + text)
        return read_settings(tmp_path / "config", overrides)

    return read


@pytest.mark.parametrize(
    "given",
    [
        ("sweep:\n  recovery_factor: [0, 0.5]\n  seed:\n  - 1\n  - -2\n  - 3",),
        ("sweep.recovery_factor = 0, 0.5\nSweep.Seed = 1,-2,3",),
        ("sweep.recovery_factor = 0; 0,5\nsweep.seed = [1, -2, 3]",),
        ("", "sweep={recovery_factor: [0, 0.5], SEED: [1, -2, 3]}"),
        ("sweep: {recovery_factor: [0, 0.5], seed: [7]}", "sweep.seed=1,-2,3"),
    ],
)
def test_each_way_to_write_a_sweep(read, given):
    assert read(*given).sweep == SWEEP


def test_the_variants_are_the_product_and_each_has_the_settings_of_a_run_alone():
    found = list(variants(settings_from(REQUIRED | {"sweep": SWEEP})))
    assert [variant.name for variant in found] == [
        f"recovery_factor={factor},seed={seed}" for factor in ("0", "0.5") for seed in ("1", "-2", "3")
    ]
    alone = {"recovery_factor": 0.5, "seed": 3, "deterministic": True}
    assert found[-1].settings == settings_from(REQUIRED | alone)


def test_a_required_key_may_stand_in_the_sweep_alone_and_values_may_be_lists():
    keys = {key: value for key, value in REQUIRED.items() if key != "tE"}
    sweep = {"tE": ["1900-01-01", "1910-01-01"], "validation_years": [None, [1870, 1890]]}
    *_, last = variants(settings_from(keys | {"sweep": sweep}))
    assert (last.name, last.settings.tE.year) == ("tE=1910-01-01,validation_years=1870+1890", 1910)
    assert last.settings.validation_years == (1870, 1890)


def test_the_command_line_narrows_a_sweep_or_switches_it_off(read):
    text = "sweep: {recovery_factor: [0, 0.5], seed: [1, 2]}"
    assert read(text, "seed=2").sweep == {"recovery_factor": [0, 0.5], "seed": [2]}
    assert read(text, "sweep=none", "seed=2").sweep is None


def test_input_sets_get_folder_names_that_are_distinct_and_plain():
    paths = ["a/inputs", "b/inputs", "b/Inputs", "../x,y={z}", "..", "Überblick"]
    labels = [label_of("var_data_files", path) for path in paths]
    assert len({label.lower() for label in labels}) == len(paths)
    assert all(label.isascii() and label.replace("-", "").replace("_", "").isalnum() for label in labels)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("sweep:\n  seed: [1]\n  recovery_factor: [1, -1]", "line 8: recovery_factor is '-1'"),
        ("sweep:\n  sede: [1]", "line 7: unknown key 'sede'. The nearest known key is seed"),
        ("sweep:\n  tE: [1900-01-01, 1850-01-01]", "line 7: tE (1850-01-01) must be later than t0"),
        ("sweep:\n  seed: []", "line 7: the sweep has no list of values for seed"),
        ("sweep:\n  recovery_factor: [1, 1.0]", "line 7: the sweep's list for recovery_factor has the same value"),
        ("sweep:\n  run_name: [a, b]", "line 7: run_name cannot be swept"),
        ("sweep: [1, 2]", "line 6: a sweep gives keys their lists of values"),
        ("sweep.t0_pop_size = 1,500", "Put semicolons between the values"),
        ("sweep.t0_pop_size = 10,000, 20,000", "Put semicolons between the values"),
        ("sweep.recovery_factor = 0,5", "Put semicolons between the values"),
        (f"sweep:\n  seed: {[*range(101)]}\n  t0_pop_size: {[*range(1, 101)]}", "10,100 variants, and the limit is"),
    ],
)
def test_a_fault_is_named_with_its_line(read, text, said):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert said in str(refusal.value)


def test_a_default_that_would_follow_a_swept_key_must_be_set():
    keys = REQUIRED | {"tS": None, "initial_population": "structure", "sweep": {"t0": ["1860-01-01", "1870-01-01"]}}
    with pytest.raises(InputError, match="must set tS"):
        settings_from(keys)


@pytest.mark.parametrize(
    "given",
    [
        ("sweep:\n  recovery_factor: [0,5, 1,25]",),
        ("sweep.t0_pop_size: [10,500, 20,250]",),
        ("sweep: {seed: [10,000]}",),
        ("", "sweep={recovery_factor: [0,5, 1,25]}"),
    ],
)
def test_a_comma_that_may_belong_to_a_number_in_yaml(read, given):
    with pytest.raises(InputError, match="could be one number or two"):
        read(*given)


def test_a_yaml_list_needs_no_spaces(read):
    assert read("sweep: {recovery_factor: [0,0.5], seed: [1,-2,3]}").sweep == SWEEP
