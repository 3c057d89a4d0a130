"""Transcripts as they are typed. A file needs fifty people, so each case follows some plain households."""

import pandas as pd
import pytest

from tests.support.paths import SHARED, needs_shared
from valipop_core.errors import ValipopError
from valipop_core.transcripts import columns
from valipop_core.transcripts.ages import age_in
from valipop_core.transcripts.relations import relation_of
from valipop_core.transcripts.titles import tidy_titles
from valipop_core.transcripts.transcript import read_transcript

HEADER = "household,parish,address,surname,forenames,relation,condition,sex,age,occupation,birth_county,birth_place"
PLAIN = [
    f"{number},Ashby,Fore Street,DALE,{person},LIN,Ashby"
    for number in range(100, 125)
    for person in ("William,Head,M,M,40,Farmer", "Elizabeth,Wife,M,F,38,")
]


@pytest.fixture
def read(tmp_path):
    def read(*lines, header=HEADER, plain=PLAIN, name="census-1861.csv", **options):
        (tmp_path / name).write_text("\n".join([header, *plain, *lines]) + "\n")
        return read_transcript(tmp_path / name, **options)

    return read


def cases(transcript, *columns):
    return transcript.people[list(columns)].iloc[len(PLAIN) :].astype(object).fillna("").to_numpy().tolist()


def test_a_household_comes_out_as_a_run_would_write_it(read):
    transcript = read(
        "1,Ashby,Mill,McKAY,Elizth. Ann,Wife,,F,30,Miner's Wife,LIN,St. Bottolph",
        "1,Ashby,,MCKAY,Wm,Head,Mar,M,31,Coal Miner (Deaf),DUR,-",
        '1,do,,",Elizebath,Daulaw,-,F,10 mo,At Home,LIN,N K',
        "1,Ashby,,Ditto,Thos H,Grnson,-,,999,Schoolar,DUR,Saint Botolph",
        places=["St Botolph"],
    )
    assert cases(transcript, *transcript.people.columns[1:]) == [
        ["Mill", "William", "McKay", "head", "married", "M", 31, "Coal Miner", "DUR", "Ashby"],
        ["Mill", "Elizabeth Ann", "McKAY", "wife", "married", "F", 30, "", "St Botolph", "Ashby"],
        ["Mill", "Elizabeth", "McKay", "stepdaughter", "single", "F", 0, "", "", "Ashby"],
        ["Mill", "Thomas H", "McKay", "grandson", "single", "M", "", "Scholar", "St Botolph", "Ashby"],
    ]
    assert transcript.year == 1861
    assert "age is not understood in line 55: '999'" in transcript.notes[1]


@pytest.mark.parametrize(
    ("texts", "age"),
    [("27|27y|27 yrs|27.5|27½|abt 27", 27), ("10m|3 wks|5 days|5/12|Infant|under 1|<1|½", 0), ("18 months|1 1/2", 1)],
)
def test_ages(texts, age):
    assert {text: age_in(text) for text in texts.split("|")} == dict.fromkeys(texts.split("|"), age)


def test_relations():
    women = {"Daur": "daughter", "Mtrlaw": "mother-in-law", "Sister in Law": "sister-in-law", "Stpdau": "stepdaughter"}
    women |= {"Gr. Dau": "granddaughter", "Grnmtr": "grandmother", "Neice": "niece", "Gt Niece": "great-niece"}
    women |= {"Ldgwif": "lodger", "Hsekpr": "servant", "Nrschd": "nurse child", "Visitr": "visitor", "Xyz": None}
    men = {"Child": "son", "Ftrlaw": "father-in-law", "Brothr": "brother", "Step-Son": "stepson", "Boardr": "boarder"}
    for male, words in enumerate((women, men)):
        assert {text: relation_of(text, male) for text in words} == words


def test_titles():
    titles = {
        "Copper Miner": ["Copper Miner", "Copper Miner", "Miner On Copper", "COPER MINER"],
        "Farmer": ["Farmer of 40 Acres", "Farmer 9 Ac 2 Lab", "Farmer Employing 3 Men"],
        "Ag Lab": ["Ag Lab", "Ag Lab", "Agricultural Labourer"],
        "Shoemaker": ["Shoemaker", "Shoemaker (Master)", "Shoe Maker"],
        "Sailor": ["Sailor"],
        "Tailor": ["Tailor", "Tailor"],
        "Midwife": ["Midwife"],
        "Stone Mason": ["Stone Mason"],
        "": ["Farmer's Son", "Wife of a Sailor", "Home", "Housekeeper (Erased)", "Miners Widow", "?"],
    }
    written = pd.Series([text for texts in titles.values() for text in texts])
    assert tidy_titles(written).fillna("").tolist() == [title for title, texts in titles.items() for _ in texts]


def test_ships_and_workhouses_are_left_out_but_not_an_inn_or_a_lane(read):
    transcript = read(
        *[f"1,Ashby,Quay,Roe,John,{relation},U,M,30,,," for relation in ("Master", "Mate", "Seaman")],
        *["2,Ashby,Union,Roe,John,,U,M,70,Pauper,,"] * 30,
        "3,Ashby,Ship Inn,Inman,John,Head,U,M,30,,,",
        "4,Ashby,Workhouse Lane,Lane,John,Head,U,M,30,,,",
    )
    assert cases(transcript, "surname") == [["Inman"], ["Lane"]]
    assert "left out 33 people in 2 ships, workhouses or the like" in transcript.notes[-1]


def test_a_household_ends_at_a_new_number_or_a_second_head(read):
    numbers = [(100, "Head"), ("", "Son"), ("", "Head"), (7, "Lodger"), (7, "Lodger")]
    transcript = read(*[f"{number},Ashby,,Roe,John,{relation},U,M,30,,," for number, relation in numbers])
    expected = [[26, "head"], [26, "son"], [27, "head"], [28, "head"], [28, "lodger"]]
    assert cases(transcript, "household_id", "relation") == expected


def test_a_row_of_totals_is_no_person(read):
    transcript = read("Total,,,,,,,,50")
    assert len(transcript.people) == 50 and "left out 1 rows of totals from line 52" in transcript.notes[1]


def test_counties_alone_are_no_birthplaces(read):
    people = read("1,Ashby,,Roe,John,Head,U,M,30,,DUR,Wolsingham", columns=["birthplace="]).people
    assert people["birthplace"].isna().all()


def test_a_file_that_was_sorted_by_forename_has_the_same_households(read):
    shuffled = read(plain=sorted(PLAIN, key=lambda line: line.split(",")[4])).people
    assert shuffled.groupby("household_id")["relation"].agg(tuple).tolist() == [("head", "wife")] * 25


def test_the_columns_of_the_enumerators_own_book(read):
    header = "Name and Surname;Relation to Head of Family;Age of Males;Age of Females;Calling"
    plain = ["John Hext;Head;40;;Mason", "Mary Ann Do;Wife;;38;"] * 25
    people = read(header=header, plain=plain, name="book.csv", year=1871, columns=["occupation=5"]).people
    known = people.dropna(axis=1, how="all").fillna("")
    assert known.iloc[-2:].to_numpy().tolist() == [
        [25, "John", "Hext", "head", "married", "M", 40, "Mason"],
        [25, "Mary Ann", "Hext", "wife", "married", "F", 38, ""],
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"header": "x,y", "plain": ["1,2"]}, "this is no census: no header has columns such as household"),
        ({"header": "surname,forename,age", "plain": ["Roe,John,3"]}, "line 1: .* has no household or relation"),
        ({"columns": ["age=occupation"]}, "most rows have no age"),
        ({"columns": ["sex=address"]}, "line 2: most rows have no sex that is known, but 'Fore Street'"),
        ({"plain": PLAIN[:10]}, "there are 10 people in private households, and 50 are the fewest"),
        ({"name": "district.csv"}, "does not say its year. Give the year of one census with --year"),
        ({"header": f"year,{HEADER}", "plain": [f"1851,{PLAIN[0]}", f"1861,{PLAIN[1]}"]}, "is of 1851, 1861. Give"),
    ],
)
def test_what_is_no_census_of_one_year_is_refused(read, options, cause):
    with pytest.raises(ValipopError, match=cause):
        read(**options)


def test_a_file_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(columns, "MAX_TRANSCRIPT_BYTES", 1000)
    with pytest.raises(ValipopError, match="limit"):
        read()


@needs_shared
def test_every_line_of_the_real_district_is_a_person_and_every_schedule_a_household():
    path = SHARED / "census/freecen_1851_cornwall.csv"
    people, lines = read_transcript(path).people, pd.read_csv(path)
    assert people.groupby("household_id").size().tolist() == lines.groupby("household").size().tolist()
    assert people["relation"].isna().mean() < 0.005 and people["sex"].tolist().count("M") == (lines["sex"] == "M").sum()


def test_a_parishs_letter_case_splits_no_household(read):
    transcript = read("1,ASHBY,,Roe,John,Head,M,M,30,,,", "1,Ashby,,Roe,Ann,Wife,M,F,30,,,")
    assert cases(transcript, "parish", "relation") == [["Ashby", "head"], ["Ashby", "wife"]]


@pytest.mark.parametrize("role", ["parish", "surname", "forename", "relation", "condition", "sex", "occupation"])
def test_any_one_column_but_the_age_may_be_missing(read, role):
    assert len(read(columns=[f"{role}="]).people) == len(PLAIN)


def test_a_name_in_another_script_is_no_blank(read):
    assert cases(read("1,Ashby,,李,明,Head,U,M,30,,,"), "forename", "surname") == [["明", "李"]]
