import pytest

from valipop_core.pipeline.console import Console


@pytest.fixture
def console(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Console(tmp_path / "run", is_sweep=True) as console:
        yield console


def test_what_many_jobs_say_is_shown_once_and_a_sweep_says_how_far_it_is(console, capsys):
    console.read("total    200\n")
    for job in range(1, 201):
        for line in ("rule fit_gee:", f"[passing {job}] Fitting: 5%", f"[warning {job}] Warning: Few."):
            console.read(f"{line}\n")
        console.read(f"{job} of 200 steps (1%) done\n")
    progress = [f"{done} of 200 jobs are done." for done in range(20, 200, 20)]
    assert capsys.readouterr().err.splitlines() == ["Running fit gee", "Warning: Few.", *progress]


def test_the_mixed_lines_of_two_errors_are_put_together_again(console):
    for line in ("[error 1] Error: a", "[error 2] Error: b", "[error 1] a, line 2", "Exiting", "[error 3] Error: b"):
        console.read(f"{line}\n")
    assert console.causes() == ["Error: a\na, line 2", "Error: b"]


def test_the_error_of_a_job_on_a_cluster_is_taken_from_its_log(console, tmp_path):
    (tmp_path / "run/variants/seed=1/log").mkdir(parents=True)
    (tmp_path / "run/variants/seed=1/log/annotate.log").write_text("Running annotate\nError: Too few abodes.\n")
    console.read("Error in rule annotate:\n")
    assert console.causes() == ["Error: Too few abodes."]
