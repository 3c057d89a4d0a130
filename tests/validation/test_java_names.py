"""Contingency tables as the Java program of 2026 names them."""

import gzip

import pandas as pd
import pytest

from valipop_core.errors import InputError
from valipop_core.validation.gee_models import MODELS
from valipop_core.validation.gee_tables import find_contingency_table

CELLS = {"YOB": 1900, "Sex": "F", "Age": 25, "Died": "false", "Date": 1925, "CIY": "true", "NPCIAP": "1", "NCIY": 1}
CELLS |= {"NCIP": "2", "Separated": "NO"}
OLD = pd.DataFrame([CELLS | {"Source": source, "NPA": "25-29", "freq": n} for source, n in (("SIM", 3), ("STAT", 2.5))])
NEW = OLD.rename(columns={"NPA": "PartnerAge", "freq": "Frequency"}).replace("SIM", "SIMULATED")
NAMES = {"death": "death", "ob": "birth", "mb": "multiple-birth", "part": "partnership", "sep": "separation"}


@pytest.mark.parametrize("table", NAMES)
@pytest.mark.parametrize("rows", [NEW, OLD.rename(columns={"NPA": "PartnerAge"})])
def test_the_new_files_columns_and_labels_give_the_same_rows(tmp_path, table, rows):
    rows.to_csv(tmp_path / f"{NAMES[table]}-contingency-table.csv", index=False)
    assert find_contingency_table(tmp_path, table).to_dict("list") == OLD[MODELS[table].columns].to_dict("list")
    assert [other for other in NAMES if find_contingency_table(tmp_path, other) is not None] == [table]


def test_both_names_of_a_table_or_of_a_column_are_refused(tmp_path):
    OLD.assign(Frequency=1).to_csv(tmp_path / "death-CT.csv", index=False)
    with pytest.raises(InputError, match="line 1: freq and Frequency are two names of one column"):
        find_contingency_table(tmp_path, "death")
    (tmp_path / "death-contingency-table.csv.gz").write_bytes(gzip.compress(NEW.to_csv().encode()))
    with pytest.raises(InputError, match="are two names of one table"):
        find_contingency_table(tmp_path, "death")


def test_a_fault_uses_the_files_own_heading(tmp_path):
    NEW.assign(Frequency="many").to_csv(tmp_path / "death-CT.csv", index=False)
    with pytest.raises(InputError, match="line 2: Frequency is 'many'"):
        find_contingency_table(tmp_path, "death")
