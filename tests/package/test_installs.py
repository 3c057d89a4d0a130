"""The installed package, with libraries and kernels of its own. tests/workflow/test_whole_runs.py borrows those."""

import tomllib

import pytest
import yaml

from tests.support.installing import build_wheel, install, try_as_a_user
from tests.support.paths import PROJECT


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_new_environment_with_the_latest_libraries(tmp_path, source):
    """From git, this is the last commit."""
    install(tmp_path / "my env", build_wheel(tmp_path / "dist") if source == "wheel" else f"git+{PROJECT.as_uri()}")
    try_as_a_user(tmp_path / "my env", tmp_path)


def test_the_citation_gives_the_packages_version():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]
    assert yaml.safe_load((PROJECT / "CITATION.cff").read_text("utf-8"))["version"] == project["version"]
