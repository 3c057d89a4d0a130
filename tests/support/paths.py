"""Where the test data is, and what to do when data or a tool is absent."""

import os
from pathlib import Path

import pytest

PROJECT = Path(__file__).parents[2]
EXAMPLE = PROJECT / "resources/example"
SHARED = PROJECT.parent / "shared/data"
SCOTLAND = SHARED / "scotland/inputs"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="ValiPop's own data is not in ../shared/data")


def require_tool(missing, reason):
    if missing:
        (pytest.fail if os.environ.get("VALIPOP_REQUIRE_TOOLS") else pytest.skip)(reason)
