"""`valipop` from `init` to the report in a browser, from a folder outside the project."""

import json
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.support.commands import valipop
from tests.support.frames import assert_simulate_gives_the_same
from tests.support.paths import SHARED, needs_shared, require_tool

PURPOSE = "a &amp; b's $HOME"
SMALL = "t0_pop_size=5000", "tS=1740-01-01", "tE=1920-01-01", "output_links=true", f"run_purpose={PURPOSE}"


def summary_of(run):
    return json.loads((run / "validation/summary.json").read_text())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    assert valipop("init", "my study", cwd=folder).returncode == 0
    (folder / "no-r/rpy2").mkdir(parents=True)
    (folder / "no-r/rpy2/__init__.py").write_text("raise ImportError('No module named rpy2')")
    return folder


@pytest.fixture(scope="module")
def run(folder):
    """Made without R."""
    done = valipop("run", "my study/config.yaml", *SMALL, cwd=folder, PYTHONPATH=folder / "no-r")
    assert done.returncode == 0, done.stdout
    return folder / "results" / PURPOSE / "main"


def test_without_r_a_run_gets_a_verdict_and_a_score(run):
    summary = summary_of(run)
    assert (summary["verdict"], summary["engine"]) == ("pass", "builtin")
    assert valipop("score", run / "tables", "--engine", "builtin", "--greatest-birthing-age", "50").stdout.endswith(
        f"Validation score: {summary['valipop_score']}\n"
    )


def test_simulate_gives_the_same_frames_verdict_and_score(folder, run):
    assert_simulate_gives_the_same(run, folder)


def test_the_r_engine_without_r_fails_before_any_work(folder):
    done = valipop(
        "run", "my study/config.yaml", "validation_engine=r", "run_purpose=r", cwd=folder, PYTHONPATH=folder / "no-r"
    )
    assert done.returncode == 1 and "r-cran-geepack" in done.stdout
    assert not (folder / "results/r").exists()


def test_one_core_gives_the_same_bytes_and_r_gives_the_same_score(working_r, folder, run):
    done = valipop("run", "my study/config.yaml", *SMALL, "run_name=one", "--", "--cores", "1", cwd=folder)
    other = run.with_name("one")
    assert done.stdout.endswith(f"Validation score: {summary_of(run)['valipop_score']}\n")
    assert summary_of(other)["engine"] == "r"
    for part in ("preliminary", "population", "annotations", "records", "census", "tables", "figures"):
        files = list((run / part).iterdir())
        assert files and all(path.read_bytes() == (other / part / path.name).read_bytes() for path in files), part


def test_validate_passes_fails_or_cannot_tell(run, inputs, tmp_path):
    assert valipop("validate", run).returncode == 0
    (inputs / "birth/ratio_birth/all.txt").write_text("DATA\n1900\t0.6\n")
    done = valipop("validate", run, "--inputs", inputs, "--output", tmp_path / "all.csv")
    assert done.returncode == 1 and "birth/ratio_birth/all.txt" in done.stdout
    assert ",fail\n" in (tmp_path / "all.csv").read_text()
    assert valipop("validate", inputs).returncode == 2


def test_a_java_config_takes_the_defaults_and_keeps_its_drawn_seed(folder):
    dates = "tS = 1800-01-01\nt0 = 1860-01-01\ntE = 1870-01-01\n"
    (folder / "java.txt").write_text(
        f"var_data_files = my study/inputs\n{dates}t0_pop_size = 300\noutput_table = false\n"
    )
    done, run = valipop("run", "java.txt", cwd=folder), folder / "results/default/main"
    summary = summary_of(run)
    assert done.returncode == 0 and "only 60 years" in done.stdout and f"seed is {summary['seed']}" in done.stdout
    assert (summary["settings"]["separation_model"], summary["settings"]["set_up_br"]) == ("per_birth", 0.0133)
    again = valipop("run", "java.txt", cwd=folder).stdout
    assert "Running" not in again and f"seed {summary['seed']}." in again
    assert valipop("validate", run).returncode == 3  # So small a run is inconclusive.


def test_check_and_run_name_every_fault(folder, inputs):
    assert "No faults" in valipop("check", inputs).stdout
    (inputs / "birth/ratio_birth/all.txt").write_text("DATA\n1900\t51\n")
    (inputs / "birth/adulterous_birth/all.txt").write_text("YEAR\t1900\nDATA\n0+\tlow\n")
    for command in (["check", inputs], ["run", "my study/config.yaml", f"var_data_files={inputs}", "run_purpose=bad"]):
        done = valipop(*command, cwd=folder)
        assert done.returncode == 1
        assert "birth/ratio_birth/all.txt, line 2: 51 is not between 0 and 1" in done.stdout
        assert "birth/adulterous_birth/all.txt, line 3: 'low' is not a number" in done.stdout


def test_init_overwrites_nothing(folder):
    done = valipop("init", "my study", cwd=folder)
    assert done.returncode == 1 and "already exists" in done.stdout


@needs_shared
def test_valipops_own_config_runs_at_size_300(working_r, tmp_path):
    place = f"results_save_location={tmp_path}", f"var_data_files={SHARED / 'scotland/inputs'}"
    done = valipop("run", SHARED / "scotland/config.txt", "t0_pop_size=300", *place, cwd=tmp_path)
    summary = summary_of(tmp_path / "scotland/main")
    assert (done.returncode, summary["engine"]) == (0, "r")
    assert done.stdout.splitlines()[-1].startswith("Validation score: ")


@pytest.mark.parametrize(("width", "media"), [(1200, "screen"), (360, "screen"), (700, "print")])
def test_the_report_in_a_browser(run, width, media):
    require_tool(not shutil.which("chromium"), "Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, problems, requests = browser.new_page(viewport={"width": width, "height": 800}, offline=True), [], []
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.emulate_media(media=media)
        page.goto((run / "report.html").as_uri())
        drawn = page.evaluate("[...document.images].filter(image => image.naturalWidth > 0).length")
        assert drawn == len(list(run.glob("figures/*.pdf"))) == 23
        assert page.inner_text("#verdict") == summary_of(run)["verdict"]
        assert PURPOSE in page.inner_text("h1")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert (problems, [url for url in requests if not url.startswith("data:")]) == ([], [page.url])
        browser.close()
