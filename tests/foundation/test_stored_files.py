import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from valipop_core.foundation.csv_writer import write_table_as_csv
from valipop_core.foundation.errors import ValipopError
from valipop_core.foundation.files import whole_file
from valipop_core.foundation.parquet import read_table


@pytest.mark.parametrize("as_codes", [False, True])
def test_csv_quotes_only_where_needed_and_keeps_formulas_as_text(tmp_path, as_codes):
    names = pa.array(["Zoë", 'O"Neil, Jr', "=A1", "-1", None])
    table = pa.table({"name": names.dictionary_encode() if as_codes else names, "n": [1, -1, None, 4, 5]})
    write_table_as_csv(table, tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text("utf-8") == 'name,n\nZoë,1\n"O""Neil, Jr",-1\n\'=A1,\n-1,4\n,5\n'


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "f").write_text("old")
    with pytest.raises(KeyError), whole_file(tmp_path / "f") as scratch:
        scratch.write_text("half")
        raise KeyError
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_newer_and_damaged_files_are_named_as_such(tmp_path):
    pq.write_table(pa.table({"a": [1]}, metadata={"valipop_format_version": "99"}), tmp_path / "new")
    (tmp_path / "cut").write_bytes((tmp_path / "new").read_bytes()[:50])
    with pytest.raises(ValipopError, match="format version 99 is newer"):
        read_table(tmp_path / "new")
    with pytest.raises(ValipopError, match="damaged"):
        read_table(tmp_path / "cut")
