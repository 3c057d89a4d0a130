import resource
import subprocess
import sys

from tests.inputs.support import with_one_file_each
from tests.support.commands import valipop
from tests.support.paths import EXAMPLE
from tests.support.sweeps import results_of
from valipop_core import example_inputs


def test_a_copy_that_fails_is_not_in_the_way_of_the_next(tmp_path):
    def allow_small_files_only():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    command = [sys.executable, "-B", "-m", "valipop_core", "init", tmp_path]
    failed = subprocess.run(command, capture_output=True, text=True, preexec_fn=allow_small_files_only)
    assert (failed.returncode, list(tmp_path.iterdir())) == (1, []) and "File too large" in failed.stderr
    assert valipop("init", tmp_path).returncode == 0
    assert results_of(tmp_path / "inputs") == results_of(EXAMPLE)


def test_a_snakefile_that_is_there_already_is_kept(tmp_path):
    (tmp_path / "Snakefile").write_text("mine")
    done = valipop("init", tmp_path)
    assert done.returncode == 0 and "Snakefile already exists, and was left as it is" in done.stdout
    assert (tmp_path / "Snakefile").read_text() == "mine"


def test_nothing_is_written_through_a_broken_link(tmp_path):
    (tmp_path / "config.yaml").symlink_to(tmp_path / "elsewhere")
    assert "already exists" in valipop("init", tmp_path).stdout
    assert [path.name for path in tmp_path.iterdir()] == ["config.yaml"]


def test_a_studys_folder_stands_for_its_config(tmp_path):
    assert valipop("init", "study", cwd=tmp_path).returncode == 0
    with_one_file_each(tmp_path / "study/inputs")
    assert "No faults" in valipop("check", "study", cwd=tmp_path).stdout
    assert "t0_pop_size is '-1'" in valipop("run", "study", "t0_pop_size=-1", cwd=tmp_path).stdout


def test_the_victorian_study_has_its_own_config_and_no_doubtful_input(tmp_path):
    assert valipop("init", "study", "--example", "Victorian", cwd=tmp_path).returncode == 0
    assert results_of(tmp_path / "study/inputs") == results_of(example_inputs("victorian"))
    assert "t0: 1837-01-01" in (tmp_path / "study/config.yaml").read_text()
    checked = valipop("check", "study", cwd=tmp_path).stdout
    assert "No faults" in checked and "Warning" not in checked
    assert "1841     42.2    40.2      4.89" in checked  # The published figures.
