import pytest

from valipop_core.config.reading import read_settings


@pytest.fixture
def read(tmp_path):
    def read(text, *overrides):
        (tmp_path / "config").write_text(text, "utf-8")
        return read_settings(tmp_path / "config", overrides)

    return read
