"""The installed package, outside the checkout and in folders whose names have spaces."""

import tomllib

import pytest
import yaml

from tests.support.installing import borrow_dependencies, build_wheel, check, install, try_as_a_user
from tests.support.paths import PROJECT
from tests.support.sweeps import json_of
from valipop_core.provenance.versions import source_hash


def test_the_wheel_runs_the_example_without_r(tmp_path):
    packages = install(tmp_path / "my env", "--no-deps", "--no-index", build_wheel(tmp_path / "dist"))
    borrow_dependencies(packages)
    run = try_as_a_user(tmp_path / "my env", tmp_path, "t0_pop_size=5000", "tS=1740-01-01", "tE=1920-01-01")
    assert (packages / "valipop_core/bundled/workflow/profiles/slurm/config.yaml").is_file()

    plan = check(tmp_path / "my env/bin/python", "-I", "-m", "snakemake", "--dry-run", cwd=tmp_path / "my study")
    assert "rule simulate_target:" in plan and "rule study:" in plan

    provenance = json_of(run / "provenance.json")
    assert provenance["versions"]["valipop_source"] == source_hash()
    made = {path.relative_to(run).as_posix() for path in run.rglob("[!.]*") if path.is_file()}
    assert set(provenance["results"]) == {name for name in made if not name.startswith(("log/", "provenance"))}


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_new_environment_with_the_latest_libraries(tmp_path, source):
    """From git, this is the last commit."""
    install(tmp_path / "my env", build_wheel(tmp_path / "dist") if source == "wheel" else f"git+{PROJECT.as_uri()}")
    try_as_a_user(tmp_path / "my env", tmp_path)


def test_the_citation_gives_the_packages_version():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]
    assert yaml.safe_load((PROJECT / "CITATION.cff").read_text("utf-8"))["version"] == project["version"]
