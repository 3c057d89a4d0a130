import shutil

import pytest

from tests.support.places import EXAMPLE, require_tool
from valipop_core.validation.r_probe import why_r_fails


@pytest.fixture
def inputs(tmp_path):
    """A copy of the example to edit."""
    return shutil.copytree(EXAMPLE, tmp_path / "inputs")


@pytest.fixture(scope="session")
def working_r():
    require_tool(why_r_fails(), f"R with geepack does not load: {why_r_fails()}")
