"""True pairs as linkage tools give them."""

import logging

import pytest

from tests.importers.support import advised
from valipop_core.errors import ValipopError
from valipop_core.log import log
from valipop_core.noise.pairs import read_pairs

PAIRS = [("ole", "berg", 1850, "ole", "borg", 1850), ("kari", "vik", 1871, "kari", "vik", 1872)]
OTHERS = [("ole", "berg", 1850, "kari", "vik", 1872), ("kari", "vik", 1871, "nils", "vik", 1820)]
OURS = "forename_a,surname_a,birth_year_a,forename_b,surname_b,birth_year_b"


@pytest.fixture
def read(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(log, "handlers", [caplog.handler])
    caplog.set_level(logging.WARNING, log.name)

    def read(header, rows, *options):
        (tmp_path / "pairs.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
        names, years, _ = read_pairs(tmp_path / "pairs.csv", None, options)
        sides = (own[side] for side in (0, 1) for own in (names["forename"], names["surname"], years))
        return list(zip(*sides, strict=True))

    return read


def labelled(yes, no):
    return [(*pair, *yes) for pair in PAIRS] + [(*pair, *no) for pair in OTHERS]


@pytest.mark.parametrize(
    ("header", "date"),
    [
        ("first_name_l,surname_l,dob_l,first_name_r,surname_r,dob_r", "{}-11-30"),
        ("given_name_1,surname_1,date_of_birth_1,given_name_2,surname_2,date_of_birth_2", "{}1130"),
        ("fname_x,lname_x,birth_date_x,fname_y,lname_y,birth_date_y", "0112{}.0"),
        ("Left First Name,Left Last Name,Left DOB,Right First Name,Right Last Name,Right DOB", "30/11/{}"),
        ("forename,surname,yob,forename_right,surname_right,yob_right", "30 Nov {}"),
        ("namefrst_1900,namelast_1900,birthyr_1900,namefrst_1910,namelast_1910,birthyr_1910", "{}"),
    ],
)
def test_the_headings_and_dates_of_linkage_tools(read, caplog, header, date):
    rows = [[date.format(cell) if isinstance(cell, int) else cell for cell in pair] + [1, 0.5] for pair in PAIRS]
    assert read(f"{header},gamma_surname,tf_surname_l", rows) == PAIRS and not caplog.text


def test_the_option_names_any_other_headings(read):
    option = "forename_a=fornavn,forename_b=4,surname_a=etternavn,surname_b=navn 2"
    assert read("fornavn,etternavn,yob_a,kalt,navn 2,yob_b", PAIRS, option) == PAIRS


@pytest.mark.parametrize(
    ("headings", "yes", "no"),
    [
        ("match", [1], [0]),
        ("is_match", ["TRUE"], ["FALSE"]),
        ("label", ["match"], ["non-match"]),
        ("Label", [1], [-1]),
        ("clerical_match_score", [0.9], [0.1]),
        ("cluster_l,cluster_r", [7, 7], [7, 8]),
        ("rec_id_1,rec_id_2", ["rec-7-org", "rec-7-dup-0"], ["rec-7-org", "rec-8-dup-0"]),
    ],
)
def test_only_matches_are_learnt_from(read, headings, yes, no):
    assert read(f"{OURS},{headings}", labelled(yes, no)) == PAIRS


def test_labels_under_an_unknown_heading_are_asked_about(read):
    with pytest.raises(ValipopError, match="50% of the pairs look like two random people") as refused:
        read(f"{OURS},ok", labelled([1], [0]))
    assert read(f"{OURS},ok", labelled([1], [0]), advised(refused, "--columns")[1]) == PAIRS
    assert read(f"{OURS},ok", labelled([1], [0]), "match=") == PAIRS + OTHERS
    assert read(f"{OURS},ok", labelled(["M"], ["U"]), "match=ok,yes=M") == PAIRS


def test_pairs_that_look_random_get_a_warning(read, caplog):
    read(OURS, 5 * PAIRS + OTHERS)
    assert "17% of the pairs look like two random people" in caplog.text


@pytest.mark.parametrize(
    ("heading", "ids", "options"),
    [
        ("Cluster ID", [0, 1, 0, 1, "", ""], []),
        ("rec_id", ["rec-1-org", "rec-2-org", "rec-1-dup-0", "rec-2-dup-3", "rec-3-org", "rec-4-org"], []),
        ("who", ["a", "b", "a", "b", -1, -1], ["cluster=who"]),
    ],
)
def test_pairs_are_made_within_clusters(read, heading, ids, options):
    records = [pair[side : side + 3] for side in (0, 3) for pair in PAIRS] + [pair[3:] for pair in OTHERS]
    rows = [(*record, cluster) for record, cluster in zip(records, ids, strict=True)]
    assert read(f"given_name,surname,birth_year,{heading}", rows, *options) == PAIRS


def test_a_cluster_of_four_has_six_pairs(read):
    assert len(set(read("forename,surname,dob,cluster", [("ole", "berg", 1850 + i, 1) for i in range(4)]))) == 6
