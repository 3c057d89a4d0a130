import os
import shutil
from unittest import mock

import pytest

from tests.support.paths import EXAMPLE, require_tool
from valipop_core.validation.r_probe import why_r_fails


@pytest.fixture(autouse=True)
def _own_environment():
    """Loading rpy2 changes LD_LIBRARY_PATH, which can hand a later test's child process another Python's library."""
    with mock.patch.dict(os.environ):
        yield


@pytest.fixture
def inputs(tmp_path):
    """A copy of the example to edit."""
    return shutil.copytree(EXAMPLE, tmp_path / "inputs")


@pytest.fixture(scope="session")
def working_r():
    require_tool(why_r_fails(), f"R with geepack does not load: {why_r_fails()}")
