import errno

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from valipop_core.errors import ValipopError
from valipop_core.storage.csv_writer import write_csv
from valipop_core.storage.files import read_json, whole_file
from valipop_core.storage.parquet import read_table, write_table


@pytest.mark.parametrize("as_codes", [False, True])
def test_csv_quotes_only_where_needed_and_keeps_formulas_as_text(tmp_path, as_codes):
    names = pa.array(["Zoë", 'O"Neil, Jr', "=A1", "-1", None])
    table = pa.table({"name": names.dictionary_encode() if as_codes else names, "n": [1, -1, None, 4, 5]})
    write_csv(table, tmp_path / "t.csv")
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


def test_one_changed_byte_among_the_values_is_noticed(tmp_path):
    write_table(pa.table({"a": pa.array([int.from_bytes(b"xxxxx")], pa.uint64())}), tmp_path / "t")
    content = (tmp_path / "t").read_bytes()
    # The value stands first in the page's statistics, and last in the page's data before the footer.
    footer = len(content) - 8 - int.from_bytes(content[-8:-4], "little")
    place = content.rindex(b"xxxxx", 0, footer)
    (tmp_path / "t").write_bytes(content[:place] + b"y" + content[place + 1 :])
    with pytest.raises(ValipopError, match="damaged"):
        read_table(tmp_path / "t")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"format_version": 1, "se', "damaged"),
        ('{"format_version": 1}', "damaged .it has no 'seed'"),
        ('{"format_version": "x", "seed": 1}', "no format version"),
        ('{"format_version": 99, "seed": 1}', "newer"),
        ("[1]", "damaged"),
    ],
)
def test_newer_and_damaged_json(tmp_path, text, words):
    (tmp_path / "f").write_text(text)
    with pytest.raises(ValipopError, match=words):
        read_json(tmp_path / "f")["seed"]


def test_a_full_disk_names_the_output(tmp_path):
    with pytest.raises(ValipopError, match=r"f could not be written \(No space left"), whole_file(tmp_path / "f"):
        raise OSError(errno.ENOSPC, "a library's own words")
