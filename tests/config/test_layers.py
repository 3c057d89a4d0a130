"""Where a config's paths start from, and what the user typed into a config that Snakemake has merged."""

from pathlib import Path

import pytest
import yaml

from valipop_core.config.reading import read_settings, settings_from
from valipop_core.errors import InputError

YEARS = "tS: 1600-01-01\nt0: 1800-01-01\ntE: 1900-01-01\nt0_pop_size: 50\n"
STUDY = f"{YEARS}inputs_relative_to: config\nvar_data_files: inputs\n"


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("study").mkdir()

    def write(text, name="study/config.yaml"):
        Path(name).write_text(text)
        return Path(name)

    return write


def as_snakemake(*files, **typed):
    """Snakemake reads YAML, and numbers on its command line, in Python's way."""
    config = {key: int(text) if text[0].isdigit() else text for key, text in typed.items()}
    for file in reversed(files):
        config |= {key: value for key, value in yaml.safe_load(file.read_text()).items() if key not in config}
    return settings_from(config, [file.absolute() for file in files], map("=".join, typed.items()))


@pytest.mark.parametrize("read", [read_settings, as_snakemake])
def test_a_studys_inputs_are_found_from_its_config_and_its_results_are_not(write, read):
    settings = read(write(STUDY + "record_noise: clerks.yaml\nresults_save_location: out"))
    assert (settings.var_data_files, settings.record_noise) == ("study/inputs", "study/clerks.yaml")
    assert settings.run_folder == Path("out/default/main")

    sweep = read(write(STUDY + "sweep:\n  var_data_files: [a, /b]\n  record_noise: [Light, p.yaml]")).sweep
    assert sweep == {"var_data_files": ["study/a", "/b"], "record_noise": ["light", "study/p.yaml"]}


@pytest.mark.parametrize("read", [read_settings, as_snakemake])
def test_without_the_key_paths_start_from_the_working_directory(write, read):
    assert read(write(f"{YEARS}var_data_files: ./inputs")).var_data_files == "./inputs"


def test_a_path_on_the_command_line_starts_from_the_working_directory(write):
    assert read_settings(write(STUDY), ["var_data_files=other"]).var_data_files == "other"
    assert as_snakemake(write(STUDY), var_data_files="inputs").var_data_files == "inputs"


def test_another_starting_place_is_refused(write):
    with pytest.raises(InputError, match="line 5: inputs_relative_to is 'here', but it should be config or working"):
        read_settings(write(STUDY.replace("config", "here")))


@pytest.mark.parametrize("name", ["2024_01", "007", "1.10", "2024"])
def test_a_name_that_snakemake_took_for_a_number_keeps_its_spelling(write, name):
    assert as_snakemake(write(f"{STUDY}run_name: {name}")).run_name == name
    number = float(name) if "." in name else int(name)
    config = yaml.safe_load(STUDY) | {"run_name": number}
    assert settings_from(config, [write(STUDY)], [f"run_name={name}"]).run_name == name


def test_a_value_that_a_snakefile_changed_stands(write):
    config = yaml.safe_load(STUDY) | {"run_name": "changed"}
    assert settings_from(config, [write(f"{STUDY}run_name: 007")]).run_name == "changed"


def test_a_later_source_wins_under_either_name_and_a_fault_has_its_line(write):
    first, later = write(STUDY), write("target_initial_population_size: 70", "later.yaml")
    assert (as_snakemake(first, later).t0_pop_size, as_snakemake(first, later, t0_pop_size="9").t0_pop_size) == (70, 9)
    with pytest.raises(InputError, match=r"config\.yaml, line 7: group_name is '\.\.'"):
        as_snakemake(write(STUDY + "group_name: .."))
