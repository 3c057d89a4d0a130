import os
import tempfile

import pytest

from valipop_core.caches import cache_of, own_temporary_folder


@pytest.fixture(autouse=True)
def temporary(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    own_temporary_folder.cache_clear()
    yield
    own_temporary_folder.cache_clear()


def test_the_usual_cache_serves_unless_it_cannot_be_written(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home/.cache"))
    assert cache_of("valipop") == tmp_path / "home/.cache/valipop"
    (tmp_path / "home").touch()  # Not even root can make a folder in a file.
    assert cache_of("valipop") == tmp_path / f"valipop-{os.getuid()}/cache/valipop"


def test_a_temporary_folder_that_others_can_write_to_is_not_used(tmp_path):
    shared = tmp_path / f"valipop-{os.getuid()}"
    shared.mkdir()
    shared.chmod(0o777)
    assert own_temporary_folder() != shared and own_temporary_folder().stat().st_mode & 0o777 == 0o700
