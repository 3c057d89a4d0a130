from io import BytesIO

import pandas as pd
import pyarrow as pa
import pytest

from tests.support.family import CARL, register
from valipop_core.config.settings import RecordSettings
from valipop_core.records.vital import FORMATS, in_scope, records
from valipop_core.records.written import ROLES, written_mentions
from valipop_core.storage.csv_writer import csv_bytes


def in_format(name, kind):
    settings = RecordSettings(tS="1700-01-01", t0="1900-01-01", output_record_format=name)
    text = b"".join(csv_bytes(records(register(), settings)[f"{kind}_records"]))
    table = pa.Table.from_pandas(pd.read_csv(BytesIO(text), dtype=str))
    return getattr(in_scope(register(), settings), kind), written_mentions(kind, name, table)


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_names_the_same_people_on_a_birth(name):
    born, written = in_format(name, "birth")
    row = born.ids.tolist().index(CARL)
    found = {
        role: [*table.drop_columns(["place", "occupation"]).to_pylist()[row].values()]
        for role, table in written.items()
    }
    assert found == {
        "child": ["Carl", "Ash", "M", "1901", "0"],
        "mother": ["Bea", "Birch", "F", "1901", None],
        "father": ["Abe", "Ash", "M", "1901", None],
    }
    assert {table["place"][row].as_py() for table in written.values()} == {"1 Mill Lane, Kirkton, Cupar"}


@pytest.mark.parametrize("kind", ["birth", "death", "marriage"])
@pytest.mark.parametrize("name", ["TD", "DS"])
def test_what_is_read_back_from_a_file_is_what_was_said(name, kind):
    subjects, written = in_format(name, kind)
    assert tuple(subjects.mentions) == ROLES[kind]
    for role, mention in subjects.mentions.items():
        named = mention.ids >= 0
        for part in ("forename", "surname", "sex"):
            read = [value and value.lstrip("'") for value in written[role][part].filter(named).to_pylist()]
            assert read == getattr(mention, part).filter(named).to_pylist(), (role, part)
