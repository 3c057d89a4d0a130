import pandas as pd
import pytest
from scipy import stats

from tests.support.family import ABE, BEA, CARL, EVE, FAY, GUS, IVY, MAX, NED, ZOE, register
from tests.support.registers import annotated, write_links, write_records
from valipop_core.config.settings import RecordSettings
from valipop_core.linkage.tasks import TASKS
from valipop_core.records.vital import FORMATS

HINDSIGHT = ("illegit", "Illegitimate indicator", "Father\u2019s Occupation")


def read(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


@pytest.mark.parametrize(
    ("t0", "expected"),
    [
        (
            "1900-01-01",
            {
                "birth_death": {(CARL, CARL), (GUS, GUS), (IVY, IVY), (NED, NED)},
                "birth_marriage": {(CARL, 2), (CARL, 3), (IVY, 3), (MAX, 5), (FAY, 5)},
                "birth_parents_marriage": {(FAY, 2), (GUS, 2), (ZOE, 3), (NED, 5)},
                "siblings": {(FAY, GUS)},
            },
        ),
        ("1933-01-01", {"birth_death": {(NED, NED)}, "birth_parents_marriage": {(NED, 5)}}),
        ("1990-01-01", {}),
    ],
)
def test_the_pairs_of_a_family(tmp_path, t0, expected):
    write_links(register(), RecordSettings(tS="1700-01-01", t0=t0), tmp_path)
    for task in TASKS:
        pairs = pd.read_csv(tmp_path / f"{task}.csv")[["left_id", "right_id"]].itertuples(index=False)
        found = [tuple(sorted(pair) if task == "siblings" else pair) for pair in pairs]
        assert sorted(found) == sorted(expected.get(task, ())), task


def test_the_roles_of_a_family(tmp_path):
    write_links(register(), RecordSettings(tS="1700-01-01", t0="1900-01-01"), tmp_path)
    groups = pd.read_csv(tmp_path / "roles.csv").groupby(["record_type", "id"])
    roles = {record: dict(zip(rows["role"], rows["person_id"], strict=True)) for record, rows in groups}
    assert roles["birth", GUS] == {"child": GUS, "mother": EVE, "father": CARL}
    assert roles["birth", IVY] == {"child": IVY}
    assert roles["death", CARL] == {"deceased": CARL, "mother": BEA, "father": ABE, "spouse": IVY}
    assert roles["marriage", 3] == {"groom": CARL, "bride": IVY, "groom_mother": BEA, "groom_father": ABE}


def test_blind_records_know_neither_a_later_wedding_nor_the_birth_record(tmp_path):
    write_links(register(), RecordSettings(tS="1700-01-01", t0="1900-01-01", output_record_format="DS"), tmp_path)
    births, deaths = (read(tmp_path / f"{kind}_records.csv").set_index("Forename") for kind in ("birth", "death"))
    assert births.loc[["Carl", "Fay", "Kit"], HINDSIGHT[1]].tolist() == ["", "illegitimate", "illegitimate"]
    assert (births.loc["Carl", HINDSIGHT[2]], deaths.loc["Carl", HINDSIGHT[2]]) == ("Miner", "Carter")


@pytest.mark.parametrize("name", FORMATS)
def test_blind_records_are_the_records_shuffled_and_without_ids(tmp_path, name):
    settings, made = annotated(t0_pop_size=1000)
    settings = settings.model_copy(update={"output_record_format": name})
    write_records(made, settings, tmp_path / "records")
    write_links(made, settings, tmp_path)
    records = pd.read_csv(tmp_path / "roles.csv").drop_duplicates("record_id").set_index("record_id")
    for kind in ("birth", "death", "marriage"):
        full, blind = read(tmp_path / f"records/{kind}_records.csv"), read(tmp_path / f"{kind}_records.csv")
        rows = records.loc[blind.pop("record_id").astype(int), "row"].to_numpy()
        shared = [heading for heading in blind if not heading.startswith("Unnamed") and heading not in HINDSIGHT]
        assert (
            sorted(rows) == list(range(len(full))) and (full[shared].iloc[rows].to_numpy() == blind[shared]).all().all()
        )
        assert stats.spearmanr(rows, range(len(rows))).pvalue > 1e-4
        # Ids have many values. Of what a registrar writes as a plain number, only a date in figures has as many.
        numbers = [heading for heading in blind if blind[heading].str.fullmatch(r"\d+(\+\d+)*").sum() > 200]
        assert [heading for heading in numbers if blind[heading].nunique() > 200 and "Date" not in heading] == []
    for task, right in TASKS.items():
        pairs = pd.read_csv(tmp_path / f"{task}.csv")
        for side, kind in (("left", "birth"), ("right", right)):
            found = records.loc[pairs[side]]
            assert set(found["record_type"]) == {kind} and (found["id"].to_numpy() == pairs[f"{side}_id"]).all()
