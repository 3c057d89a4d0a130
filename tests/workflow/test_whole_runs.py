"""`valipop` from the wheel and `init` to the report in a browser, in folders whose names have spaces."""

import json
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.support.commands import valipop
from tests.support.frames import assert_simulate_gives_the_same
from tests.support.installing import borrow_dependencies, borrow_kernels, build_wheel, check, install, try_as_a_user
from tests.support.paths import PROJECT, SHARED, needs_shared, require_tool
from tests.support.sweeps import results_of
from valipop_core.provenance.versions import source_hash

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
def on_one_core(folder):
    """By this checkout, and with R if it is there."""
    done = valipop("run", "my study/config.yaml", *SMALL, "run_name=one", "--", "--cores", "1", cwd=folder)
    assert done.returncode == 0, done.stdout
    return folder / "results" / PURPOSE / "one"


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    borrow_dependencies(install(folder / "my env", "--no-deps", "--no-index", build_wheel(folder / "dist")))
    return folder / "my env"


@pytest.fixture(scope="module")
def run(environment, on_one_core):
    """By the installed wheel, without R, and with the kernels that the checkout's run has compiled."""
    borrow_kernels(environment, environment.with_name("cache"))
    return try_as_a_user(environment, environment.parent, *SMALL)


def test_the_wheel_holds_the_whole_workflow(environment, run):
    assert list(environment.glob("lib/*/site-packages/valipop_core/bundled/workflow/profiles/slurm/config.yaml"))
    plan = check(environment / "bin/python", "-I", "-m", "snakemake", "--dry-run", cwd=run.parents[2])
    assert "rule simulate_target:" in plan and "rule study:" in plan

    provenance = json.loads((run / "provenance.json").read_text())
    assert provenance["versions"]["valipop_source"] == source_hash()
    made = {path.relative_to(run).as_posix() for path in run.rglob("[!.]*") if path.is_file()}
    assert set(provenance["results"]) == {name for name in made if not name.startswith(("log/", "provenance"))}


def test_one_core_gives_the_same_bytes(on_one_core, run):
    for part in ("preliminary", "population", "annotations", "records", "census", "tables", "figures"):
        assert results_of(run / part) == results_of(on_one_core / part) != {}, part


def test_figures_have_names_that_stay_and_the_numbered_ones_of_earlier_releases(run):
    manual = "".join(page.read_text("utf-8") for page in PROJECT.glob("docs/*.md"))
    assert [path.stem for path in run.glob("figures/[!0-9]*.pdf") if f"`{path.stem}`" not in manual] == []
    in_0_2_0 = "01-size", "03-pyramid-tE", "07-rate-multiple-births", "13-rate-migration", "16-errors-births"
    in_0_3_0 = "01-vital-life-expectancy", "05-size", "12-rate-births-late", "18-rate-childless", "23-errors-births"
    for name in (f"{stem}.{suffix}" for stem in (*in_0_2_0, *in_0_3_0) for suffix in ("pdf", "svg")):
        assert (run / "figures" / name).samefile(run / "figures" / name[3:])


def test_r_gives_the_same_score(working_r, on_one_core, run):
    with_r = summary_of(on_one_core)
    assert (with_r["engine"], with_r["valipop_score"]) == ("r", summary_of(run)["valipop_score"])


def test_without_r_a_run_gets_a_verdict_and_a_score(run):
    summary = summary_of(run)
    assert (summary["verdict"], summary["engine"]) == ("pass", "builtin")
    assert valipop("score", run / "tables", "--engine", "builtin", "--greatest-birthing-age", "50").stdout.endswith(
        f"Validation score: {summary['valipop_score']}\n"
    )


def test_simulate_gives_the_same_frames_verdict_and_score(run):
    assert_simulate_gives_the_same(run, run.parents[2])


def test_the_r_engine_without_r_fails_before_any_work(folder):
    done = valipop(
        "run", "my study/config.yaml", "validation_engine=r", "run_purpose=r", cwd=folder, PYTHONPATH=folder / "no-r"
    )
    assert done.returncode == 1 and "r-cran-geepack" in done.stdout
    assert not (folder / "results/r").exists()


def test_validate_passes_fails_or_cannot_tell(run, inputs, tmp_path):
    assert valipop("validate", run).returncode == 0
    (inputs / "birth/ratio_birth/all.txt").write_text("DATA\n1900\t0.6\n")
    done = valipop("validate", run, "--inputs", inputs, "--output", tmp_path / "all.csv")
    assert done.returncode == 1 and "birth/ratio_birth/all.txt" in done.stdout
    assert ",fail\n" in (tmp_path / "all.csv").read_text()
    assert valipop("validate", inputs).returncode == 2


def test_init_overwrites_nothing(folder):
    done = valipop("init", "my study", cwd=folder)
    assert done.returncode == 1 and "already exists" in done.stdout


@needs_shared
def test_valipops_own_config_runs_at_size_300(tmp_path):
    place = f"results_save_location={tmp_path}", f"var_data_files={SHARED / 'scotland/inputs'}"
    small = "t0_pop_size=300", "validation_engine=builtin"
    done = valipop("run", SHARED / "scotland/config.txt", *small, *place, cwd=tmp_path)
    assert done.returncode == 0 and (tmp_path / "scotland/main/report.html").is_file()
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
        assert drawn == len(list(run.glob("figures/[!0-9]*.pdf"))) == 25
        assert page.inner_text("#verdict") == summary_of(run)["verdict"]
        assert PURPOSE in page.inner_text("h1")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert (problems, [url for url in requests if not url.startswith("data:")]) == ([], [page.url])
        browser.close()
