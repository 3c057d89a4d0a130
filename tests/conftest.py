import os
import shutil
from unittest import mock

import pytest

from tests.support.paths import EXAMPLE, require_tool
from valipop_core.validation.r_probe import why_r_fails

_FIRST = ("workflow/test_reruns", "importers/", "inputs/", "reading/", "config/", "workflow/", "provenance/")
_NEXT = ("countries/", "simulation/", "records/", "noise/", "validation/")


def pytest_collection_modifyitems(items):
    """One worker compiles the kernels while the other reads tables. Long files come next, so that both end together."""
    starts = [f"tests/{start}" for start in (*_FIRST, *_NEXT)] + [""]
    items.sort(key=lambda item: next(place for place, start in enumerate(starts) if item.nodeid.startswith(start)))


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
