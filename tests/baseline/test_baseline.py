"""No result changes unless a commit declares it."""

import pandas as pd
import pytest

from tests.baseline.runs import RUNS, arithmetic, declared, differences, hash_of, hashes_of

FAILURE = """The run "{name}" no longer gives the rows that tests/baseline/baseline.json declares.
{differences}
Tables are in the order of the stages, so look at the first. If you meant to change them, run `make baseline`, commit
the file with your change, and say why in the message.

If neither the code nor the example has changed: draws are whole-number hashes and the same everywhere, but the chances
that they meet are floating-point numbers. Another processor or library may round a last bit otherwise, and on rare
occasions that tips a choice. Then renew the baseline on the unchanged code, and compare your change with that.
  The baseline: {made_with}
  Here:         {here}"""


@pytest.mark.parametrize("name", RUNS)
def test_a_run_gives_the_declared_rows(name):
    baseline = declared()
    if found := differences(baseline["runs"].get(name, {}), hashes_of(name)):
        text = FAILURE.format(
            name=name, differences="\n".join(found), made_with=baseline["made_with"], here=arithmetic()
        )
        pytest.fail(text, pytrace=False)


def test_the_baseline_declares_these_runs_and_no_empty_table():
    runs = declared()["runs"]
    assert list(runs) == list(RUNS)
    assert not [(name, table) for name in runs for table, text in runs[name].items() if text.startswith("0 rows")]


def test_a_hash_sees_a_cell_a_heading_and_the_order_of_rows_but_not_a_type():
    frame = pd.DataFrame({"id": [0, 1], "name": ["Ann", None]})
    others = [frame, frame.fillna("Bea"), frame.rename(columns={"id": "key"}), frame[::-1]]
    assert len(set(map(hash_of, others))) == len(others)
    assert hash_of(frame.astype({"id": "int32", "name": "category"})) == hash_of(frame)
