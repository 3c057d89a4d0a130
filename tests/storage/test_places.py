import numpy as np
import pyarrow.parquet as pq
import pytest

from tests.support.paths import EXAMPLE
from valipop_core.geography.parishes import NO_PARISHES
from valipop_core.inputs.geography import read_geography
from valipop_core.population.residences import Residences
from valipop_core.storage.geography import parishes_table, read_parishes
from valipop_core.storage.parquet import write_table
from valipop_core.storage.population import read_residences, write_residences


@pytest.mark.parametrize("has_any", [True, False])
def test_parishes_come_back_as_they_were(tmp_path, has_any):
    parishes = read_geography(EXAMPLE).parishes if has_any else NO_PARISHES
    write_table(parishes_table(parishes), tmp_path / "parishes")
    again = read_parishes(tmp_path / "parishes")
    for name in ("names", "counties", "latitude", "longitude", "size"):
        assert list(getattr(again, name)) == list(getattr(parishes, name)), name


@pytest.mark.parametrize("parishes", [3, 50_000], ids=["few", "more than Parquet keeps in a dictionary"])
def test_residences_are_stored_by_name_and_come_back_by_number(tmp_path, monkeypatch, parishes):
    monkeypatch.setattr("valipop_core.storage.population._ROWS", 4000)
    names, rows = [f"Saint Mary in the Marsh, {number}" for number in range(parishes)], np.arange(10_000)
    residences = Residences(
        rows // 2, rows - 30_000, parishes - 1 - rows % (parishes - 1)
    )  # Nobody lives in the first.
    write_residences(residences, names, tmp_path / "residences")
    assert np.array_equal(read_residences(tmp_path / "residences"), residences)
    assert pq.read_table(tmp_path / "residences")["parish"].to_pylist() == [names[i] for i in residences.parish]


def test_without_local_lives_there_are_no_rows(tmp_path):
    write_residences(None, (), tmp_path / "residences")
    assert pq.read_table(tmp_path / "residences").shape == (0, 3) and read_residences(tmp_path / "residences") is None
