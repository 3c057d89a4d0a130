import shutil
from contextlib import chdir
from pathlib import Path

import pytest

from tests.support.paths import EXAMPLE
from tests.support.runs import settings_for
from valipop_core.config.settings import Settings
from valipop_core.pipeline.last_run import LastRun, is_whole
from valipop_core.provenance.record import describe
from valipop_core.storage.files import write_json


@pytest.fixture
def redone(tmp_path, inputs):
    def redone(place, finishes=True, results=tmp_path, **changes):
        (tmp_path / place).mkdir(exist_ok=True)
        with chdir(tmp_path / place):
            last = LastRun(settings_for(var_data_files=inputs, results_save_location=results, **changes), inputs)
            last.begin()
            if finishes:
                last.succeed()
        return last.must_be_redone

    return redone


def test_in_one_place_snakemake_decides(redone):
    assert not any([redone("a", finishes=False), redone("a"), redone("a", seed=2)])


def test_elsewhere_only_the_same_finished_run_is_kept(redone, inputs):
    assert [redone("a"), redone("b"), redone("b", seed=2), redone("b", seed=3)] == [False, False, True, False]
    shutil.rmtree(inputs / "annotations/surname")
    assert redone("a", seed=3, finishes=False) and redone("b", seed=3)


def test_without_a_note_the_provenance_says_what_a_run_holds(redone, tmp_path, inputs):
    settings = settings_for(var_data_files=inputs, results_save_location=tmp_path)
    provenance = describe(settings.run_folder, settings.only(Settings), settings.seed, [])
    write_json(provenance.model_dump(), settings.run_folder / "provenance.json")
    assert is_whole(settings) and not is_whole(settings.model_copy(update={"seed": 2}))
    assert redone("a", seed=2)


def test_another_path_to_the_results_and_deleted_records_count_as_elsewhere(redone, tmp_path):
    assert not redone("a") and redone("a", results="..", seed=2)
    shutil.rmtree(tmp_path / "a/.snakemake")
    assert redone("a", results="..", seed=3)


def test_the_results_of_another_study_are_named_before_they_are_replaced(tmp_path, inputs):
    def warning(config):
        last = LastRun(settings_for(var_data_files=inputs), Path(config))
        last.begin()
        last.succeed()
        return last.warning()

    with chdir(tmp_path):
        assert [warning("a/config.yaml"), warning(tmp_path / "a/config.yaml")] == [None, None]
        assert warning("b/config.yaml").startswith("results/example/main holds the results of a/config.yaml, and this")
        assert warning("b/config.yaml") is None


def test_without_a_note_other_inputs_give_away_another_study(tmp_path, inputs):
    settings = settings_for(var_data_files=inputs, results_save_location=tmp_path)
    provenance = describe(settings.run_folder, settings.only(Settings), settings.seed, [])
    write_json(provenance.model_dump(), settings.run_folder / "provenance.json")
    with chdir(tmp_path):
        assert LastRun(settings, Path("config.yaml")).warning() is None
        other = settings_for(var_data_files=EXAMPLE, results_save_location=tmp_path)
        assert f"holds the results of the inputs in {inputs}," in LastRun(other, Path("config.yaml")).warning()
