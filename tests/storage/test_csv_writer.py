"""Python's own reader gets back what was written."""

import csv
import io
from datetime import date

import pyarrow as pa

from valipop_core.storage.csv_writer import csv_bytes

TEXTS = {"Zoë": "Zoë", 'O"Neil, Jr': 'O"Neil, Jr', "=A1": "'=A1", "-1": "-1", None: "", "two\nlines": "two\nlines"}
NUMBERS = {None: "", 0: "0", -1: "-1", 10_000: "10000", 2**40: "1099511627776", 7: "7"}


def test_each_kind_of_column_is_read_back_as_its_text():
    texts, numbers = pa.array(list(TEXTS)), pa.array(list(NUMBERS))
    columns = {
        "text": (texts, TEXTS.values()),
        "coded": (texts.dictionary_encode(), TEXTS.values()),
        "null coded too": (texts.dictionary_encode(null_encoding="encode"), TEXTS.values()),
        "number": (numbers, NUMBERS.values()),
        "the same, again": (numbers, NUMBERS.values()),
        "date": (pa.array([date(1687, 1, 1), None] * 3), ["1687-01-01", ""] * 3),
        "nothing": (pa.nulls(6, pa.dictionary(pa.int32(), pa.string())), [""] * 6),
    }
    table = pa.table({heading: column for heading, (column, _) in columns.items()})[1:]
    headings, *rows = csv.reader(io.StringIO(b"".join(csv_bytes(table)).decode()))
    assert headings == list(columns)
    assert rows == [list(row) for row in zip(*(written for _, written in columns.values()), strict=True)][1:]
