import os
from contextlib import chdir
from pathlib import Path

import pytest

from tests.support.paths import EXAMPLE
from tests.support.runs import settings_for
from valipop_core.config.settings import Settings
from valipop_core.log import log
from valipop_core.pipeline.last_run import earlier_warnings, is_whole, warn_of_another_study
from valipop_core.provenance.record import describe
from valipop_core.storage.files import write_json


@pytest.fixture
def finished(tmp_path, inputs):
    settings = settings_for(var_data_files=inputs, results_save_location=tmp_path)
    provenance = describe(settings.run_folder, settings.only(Settings), settings.seed, [])
    write_json(provenance.model_dump(), settings.run_folder / "provenance.json")
    return settings


@pytest.fixture
def warning(monkeypatch):
    def warning(settings, config):
        said = []
        monkeypatch.setattr(log, "warning", lambda form, *values: said.append(form % values))
        warn_of_another_study(settings, Path(config))
        return "".join(said)

    return warning


def test_the_provenance_says_what_a_run_holds(finished):
    assert is_whole(finished) and not is_whole(finished.model_copy(update={"seed": 2}))


def test_the_results_of_another_study_are_named_before_they_are_replaced(tmp_path, inputs, warning):
    settings = settings_for(var_data_files=inputs)
    with chdir(tmp_path):
        assert not warning(settings, "a/config.yaml") and not warning(settings, tmp_path / "a/config.yaml")
        assert warning(settings, "b/config.yaml").startswith("results/example/main holds the results of a/config.yaml,")
        assert not warning(settings, "b/config.yaml")


def test_without_a_note_other_inputs_give_away_another_study(finished, inputs, warning):
    assert not warning(finished, "config.yaml")
    (finished.run_folder / "log/last-run.json").unlink()
    other = finished.model_copy(update={"var_data_files": str(EXAMPLE)})
    assert f"holds the results of the inputs in {inputs}," in warning(other, "config.yaml")


def test_warnings_are_repeated_only_for_the_inputs_that_were_not_read_again(finished):
    (logs := finished.run_folder / "log").mkdir()
    for job, when in (("parse_names", 1), ("parse_causes", 3), ("parse_structure", 1), ("fit_gee", 1)):
        (logs / f"{job}.log").write_text(f"Running\nWarning: from {job}.\n")
        os.utime(logs / f"{job}.log", (when, when))
    assert earlier_warnings(finished, before=2) == ["Warning: from parse_names."]
