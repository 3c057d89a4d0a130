import csv

import pytest

from tests.support.paths import EXAMPLE, SCOTLAND, needs_shared
from tests.support.registers import annotated, write_records
from valipop_core.numerics.dates import day_number
from valipop_core.records.vital import FORMATS


@pytest.mark.parametrize("inputs", [EXAMPLE, pytest.param(SCOTLAND, marks=needs_shared)], ids=["example", "scotland"])
@pytest.mark.parametrize("name", FORMATS)
def test_rows_are_as_wide_as_their_header_and_every_birth_has_one_with_an_address(tmp_path, inputs, name):
    settings, register = annotated(inputs, t0_pop_size=1000)
    write_records(register, settings.model_copy(update={"output_record_format": name}), tmp_path)
    for kind in ("marriage", "death", "birth"):
        with (tmp_path / f"{kind}_records.csv").open(encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
        assert {len(row) for row in rows} == {len(header)}
        assert not {"null", "None", "nan"} & {word for row in rows for value in row for word in value.split()}
    people = register.population.people
    born = people.resident & ~people.immigrant & (people.birth_date >= day_number(settings.t0))
    assert [int(row[2 if name == "EG_SKYE" else 0]) for row in rows] == born.nonzero()[0].tolist()
    address = next(i for i, heading in enumerate(header) if "address" in heading.lower())
    assert all(row[address][0].isdigit() for row in rows)
