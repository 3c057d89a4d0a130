"""Lists as statistics offices lay them out: each gives the right shares, or asks, and says what it left out."""

import re
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.importers.support import advised, rows_of, run_import, tables_of
from tests.support.generated import examples
from tests.support.resaving import WORKBOOKS, workbook
from valipop_core.errors import ValipopError
from valipop_core.importers import names
from valipop_core.importers.published import Source
from valipop_core.importers.request import Request
from valipop_core.inputs import properties as props

GIRLS, BOYS = {"Ada": 0.75, "Bea": 0.25}, {"Carl": 0.6, "Dirk": 0.4}


def forenames(inputs):
    """The shares, by sex and by the year in each file's name."""
    return {
        (sex, table.year - 1): pytest.approx(rows_of(table), abs=5e-4)
        for sex, prop in (("F", props.FEMALE_FORENAME), ("M", props.MALE_FORENAME))
        if (inputs / prop.folder).exists()
        for table in tables_of(inputs, prop)
    }


@pytest.fixture
def imported(tmp_path):
    def imported(content, *options, name="list1950.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return forenames(run_import("names", tmp_path / name, *options, into=tmp_path / "inputs"))

    return imported


def by_sex(header, female, male, row="{name},{sex},{count}"):
    cells = (("Ada", female, 30), ("Bea", female, 10), ("Carl", male, 60), ("Dirk", male, 40))
    return "\n".join([header, *(row.format(name=name, sex=sex, count=count) for name, sex, count in cells)]) + "\n"


@pytest.mark.parametrize(
    "text",
    [
        by_sex("given_name,gender_code,count", "f", "m"),
        by_sex("FirstForename,sex,number", "G", "B"),
        by_sex("name,sex_id,count", "2", "1"),
        by_sex("Name,Sex,Count,since 2020,since 2010", "F", "M", "{name},{sex},{count},-{count},-1"),
        by_sex("vorname,geschlecht,anzahl", "w", "m"),
        by_sex("prénom,sexe,nombre", "2", "1"),
        by_sex("nombre,sexo,frecuencia", "Mujer", "Hombre"),
        by_sex("prenom,sexe,nombre", "F", "H"),
        by_sex("nombre,sexo,count", "M", "H"),
        by_sex("name,sex,count", "F", "M") + "Robin,,2\n",
        "nombre,H,M\nAda,,30\nBea,,10\nCarl,60,\nDirk,40,\n",
        by_sex("Etunimi,Sukupuoli,Lukumäärä", "F", "M"),
        by_sex("Year of Birth,Gender,Area,Child's First Name,Count", "FEMALE", "MALE", "1950,{sex},ANY,{name},{count}"),
        by_sex("", "F", "M", "AK,{sex},1950,{name},{count}"),
        by_sex("", "F", "M", "{sex} {name} {count}"),
        by_sex("name,sex,count", "F", "M") + "Ada,Total,30\nUnknown,F,7\n_RARE,M,90\n\nNotes\nCounts are rounded.\n",
        "name,sex,count\nAda [note 1],F,3\nBea*,F,1\nNames given once,F,8\nCarl,M,3\nDirk,M,2\nOthers*,M,7\n",
        "Rank,Boys,Number,Girls,Number\n1,Carl,60,Ada,30\n2,Dirk,40,Bea,10\n",
        "Girl Names,Count of Girl Names,Boy Names,Count of Boy Names\nAda,30,Carl,60\nBea,10,Dirk,39\n,,Dirk,1\n",
        "Top names\nBoys,,,,Girls\nPosition,Name,Number,,Position,Name,Number\n1,Carl,6,,1,Ada,3\n2,Dirk,4,,2,Bea,1\n",
        "name,total,girls,boys\nAda,30,30,\nBea,10,10,0\nCarl,60,,60\nDirk,40,[x],40\n",
    ],
)
def test_both_sexes_in_any_layout(imported, text):
    assert imported(text) == {("F", 1950): GIRLS, ("M", 1950): BOYS}


@pytest.mark.parametrize(
    "text",
    [
        "Year of Birth,Name,Count\n1931,Ada,3\n1931,Bea,1\n1932,Ada,1\n1932,Bea,4\n",
        "annais;preusuel;nombre\n1931;ADA;3\n1931;BEA;1\n1932;ADA;1\n1932;BEA;4\nXXXX;ADA;9\n",
        "Vuosi,Name,Count\n1931,Ada,3\n1931,Bea,1\n1932,Ada,1\n1932,Bea,4\n",
        "Name,1931,1932\nAda,3,1\nBea,1,4\n",
        "Name,1932 Rank,1932 Count,1931 Rank,1931 Count\nAbi,[x],[x],[x],[x]\nAda,2,1,1,3\nBea,1,4,2,1\n",
    ],
)
def test_years_stay_apart(imported, text):
    assert imported(text, name="girls.csv") == {("F", 1931): GIRLS, ("F", 1932): {"Ada": 0.2, "Bea": 0.8}}


@pytest.mark.parametrize(
    "text",
    [
        "name,year,rank\nAda,1931,1\nBea,1931,2\nAda,1961,2\nBea,1961,1\n",
        "Ada,1931,1\nBea,1931,2\nCleo,1931,3\nBea,1961,1\nAda,1961,2\nCleo,1961,3\n",
        "Name,1931,1961\nAda,1,2\nBea,2,1\nCleo,3,4\nDot,4,3\n",
        "Name,1931,1961\nAda,2,:\nBea,1,340\nCleo,=2,17\nDot,4,88\n",
        "name,year,value\n"
        + "".join(f"{n}na,{y},{1 + (i + y) % 4}\n" for y in (1931, 1961) for i, n in enumerate("ABCD")),
        "name,count\n" + "".join(f"{letter}na,{1 + 7 * i % 12}\n" for i, letter in enumerate("ABCDEFGHIJKL")),
        "Name,Frequency (1 in)\nAda,100\nBea,400\n",
        "name,one_in_n\nAda,100\nBea,400\n",
        'Name,Frequency\nAda,1:100\nBea,"1:4,000"\n',
        "Rank,Name,Frequency\n1,Ada,100\n2,Bea,400\n",
        "Names by rank\nName,1931,1961\nAda,5,20\nBea,17,9\n",
        "Nimi,Sija\n" + "".join(f"{letter}na,{1 + 7 * i % 12}\n" for i, letter in enumerate("ABCDEFGHIJKL")),
    ],
)
def test_no_year_rank_or_odds_are_taken_for_a_count(imported, text):
    with pytest.raises(ValipopError, match="only ranks"):
        imported(text, "--as", "female_forename")


@pytest.mark.parametrize(
    ("text", "addition"),
    [
        ("name,count,area\nAda,2,North\nAda,1,South\nBea,1,East\n", ""),
        ("name,count,position\nAda,2,1\nAda,1,2\nBea,1,1\n", ""),
        ("name,count,number in care\nAda,3,1\nBea,1,1\n", ""),
        ("name,count,Kaupunki\nAda,30,2\nBea,10,7\n", ""),
        ("name,count,father's name\nAda,3,Carl\nBea,1,Dirk\n", ""),
        ("name,count,k\nAda,3,2\nCarl,3,1\nBea,1,2\n", ",sex=k"),
        ("name,count,decade\nAda,1,1930s\nAda,2,1940s\nBea,1,1950s\n", ""),
        (by_sex("Имя,Пол,Число", "Ж", "Муж"), ",sex=Пол,female=Ж,male=Муж"),
        ("Girls by rank\nname,1950\nAda,30\nBea,10\n", ""),
        ("name,count,2020,2010\nAda,3,7,9\nBea,1,2,4\n", ""),
        (by_sex("name,kjønn,count", "2", "1"), ",sex=kjønn"),
        (by_sex("name,neme,count", "nő", "férfi"), ",sex=neme,female=nő,male=férfi"),
    ],
)
def test_a_column_that_could_matter_stops_the_import_with_the_option_to_add(imported, text, addition):
    with pytest.raises(ValipopError, match=re.escape(re.search(".*,.*", text)[0])) as refused:
        imported(text, "--as", "female_forename")
    _, option, columns = advised(refused, "Add --columns")
    assert imported(text, "--as", "female_forename", option, columns + addition) == {("F", 1950): GIRLS}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Etunimi;1950\nAda;3\nBea;1\n", ["name=etunimi,count=1950"]),
        ("Ada,1800\nBea,600\n", ["name=1,count=2"]),
        ('name,"Births, all",count\nAda,3,1\nBea,1,1\n', ["count=Births, all"]),
        ("year,name,count\n1931,Ada,2\n1932,Ada,1\n1932,Bea,1\n", ["year="]),
        ("name,sex,count\nAda,F,3\nBea,F,1\nCarl,M,5\n", ["name=name,count=count"]),
        (by_sex("name,sex,count", "F", "M") + "Bea,B,30\n", ["female=F,male=M"]),
        (by_sex("nombre,sexo,count", "M", "V"), ["female=M,male=V"]),
        ("country,name,count\nAA,Ada,2\nBB,Ada,1\nBB,Bea,1\n", ["country="]),
        ("Name,Count,Name,Count\nAda,3,Bea,1\n", ["name=1,count=2", "name=3,count=4"]),
    ],
)
def test_the_option_says_which_column_is_which(imported, text, options):
    given = [word for option in options for word in ("--columns", option)]
    assert imported(text, "--as", "female_forename", *given) == {("F", 1950): GIRLS}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("name,count\nAda,3\n", ["--columns", "name=name,count=births"], "no column .* 'births' in the header"),
        ("name,count\nAda,3\n", ["--columns", "forename=name"], "is not like name=Forename"),
        ("name,count\nAda,3\n", ["--columns", "name=1,count=1"], "one column twice"),
        ("name,count\nAda,3\n", ["--sheet", "Girls"], "--sheet is for workbooks"),
        (by_sex("name,sex,count", "M", "V"), [], "line 4: 'V' is not a sex.* female=CODE"),
        ("nombre,sexo,count\nAda,M,30\n", [], "line 2: 'M' is not a sex"),
        ("name,rank,count\nAda,1,30\nBea,2,10\n", ["--columns", "count=rank"], "only ranks"),
        ("country,name,count\nAA,Ada,3\nBB,Bea,1\n", ["--columns", "name=name,count=count"], "--country: AA, BB"),
        ("country,name,count\nAA,Ada,3\n", ["--country", "BB"], "no country 'BB'"),
        ("maa,name,count\nAA,Ada,3\nBB,Ada,1\n", ["--country", "CC"], "no country 'CC'"),
        ("area,name,count\nNorth,Ada,3\n", ["--where", "area=South"], "no row has 'area=South'.* 'North'"),
        ("year,sex,name,count\n1931,F,Ada,3\n", ["--year", "1932"], "not among the sources' years, which are 1931"),
        (by_sex("name,sex,count", "F", "M") + "Ada,B,30\n", [], "line 6: 'B' is not a sex"),
        ("name,total,male_share,female_share\nRobin,1000,0.9,0.1\n", [], "'male_share' seems to be a share"),
        ("Boys\nname,count\nCarl,3\nGirls\nname,count\nAda,1\n", [], "line 5: a second list starts here"),
        ("Name,Count,Name,Count\nAda,3,Carl,1\n", [], "not clear which column is which"),
    ],
)
def test_what_cannot_be_read_is_named(imported, text, options, message):
    with pytest.raises(ValipopError, match=message):
        imported(text, *options)


def test_all_that_is_left_out_is_named(imported, capsys):
    rows = "1,Ada,F,3\n2,Bea,F,1\n3,Cleo,F,0\n4,Dot,F,<3\n5,Other,F,9\n1,Carl,M,2\n1 Rare names are withheld.\n"
    assert imported(f"rank,name,sex,count\n{rows}", "--as", "female_forename") == {("F", 1950): GIRLS}
    said = capsys.readouterr().out
    for words in (
        "read 'name' as the name, 'count' as the count, 'sex' as the sex; left out 'rank'.",
        "1 row whose number is 0: 'Cleo' (line 4)",
        "1 row whose number is withheld: 'Dot' (line 5)",
        "1 row with no name: 'Other' (line 6)",
        "the men's names, 1 in all",
        "commonest: Ada 75%, Bea 25%",
        "the footnotes from line 8 on",
        "took the year 1950 from the file's name",
    ):
        assert words in said


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_workbooks_sheet_is_chosen_by_name_which_may_give_the_sex(imported, kind):
    table = "\tTable 1\n\n\tRank\tName\tCount\n\t1\t{}\t{}\n\t2\t{}\t{}\n\n\tSource: an office"
    content = workbook(kind, Girls=table.format("ADA", 3, "BEA", 1), Boys=table.format("CARL", 3, "DIRK", 2))
    with pytest.raises(ValipopError, match=r"'Girls', 'Boys'. Name one with --sheet"):
        imported(content)
    assert imported(content, "--sheet", "boys") == {("M", 1950): BOYS}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Country name,name,count\nAA,Ada,3\naa,Bea,1\nBB,Ada,9\n", ["--country", "aa"]),
        ("Maa,Nimi,Luku\nIndia,Ada,30\nIndia,Bea,10\nNorge,India,90\n", ["--country", "India"]),
        ("iso,country,name,count\nAA,Aland,Ada,3\nAA,Aland,Bea,1\nBB,Bland,Ada,9\n", ["--country", "Aland"]),
        ("year,name,count\n1950,Ada,3\n1950,Bea,1\n1951,Ada,9\n", ["--year", "1950"]),
        ("name,1950,1951\nAda,30,7\nBea,10,9\n", ["--year", "1950"]),
        ("name,count,incidence rank,frequency\nAda,30,1,1 in 10\nBea,10,2,1 in 30\n", []),
        ("# Exported: 2021-05-01\nname,count\nAda,3\nBea,1\n", []),
        ("Girls, 1950\nLast updated in 2021\nname,count\nAda,3\nBea,1\n", []),
    ],
)
def test_only_the_rows_that_are_asked_for_are_taken(imported, text, options):
    assert imported(text, *options, name="girls_1950-.csv") == {("F", 1950): GIRLS}


def test_a_column_that_tells_rows_apart_can_choose_them(imported):
    text = "name,count,area\nAda,3,North\nBea,1,North\nAda,9,South\n"
    with pytest.raises(ValipopError) as refused:
        imported(text, name="girls1950.csv")
    assert imported(text, *advised(refused, "--where"), name="girls1950.csv") == {("F", 1950): GIRLS}


def test_the_sheets_of_the_other_sex_are_left_out(imported):
    content = workbook(**{"Girls 2005": "name\tcount\nAda\t3\nBea\t1", "Boys 2015": "name\tcount\nCarl\t9"})
    assert imported(content, "--as", "female_forename") == {("F", 2005): GIRLS}


def test_a_sheets_year_wins_over_the_files_and_years_add_up(imported, tmp_path, capsys):
    sheets = {"Notes": "About\tit", "2005": "name\tcount\nAda\t3\nBea\t1", "2015": "name\tcount\nCleo\t9"}
    content, name = workbook(**sheets), "girls_1990-.xlsx"
    both = {("F", 2005): GIRLS, ("F", 2015): {"Cleo": 1}}
    assert imported("name,count\nOld,1\n", name="girls.csv")
    assert imported(content, "--sheet", "2005", name=name) == {("F", 2005): GIRLS}
    assert imported(content, "--year", "2015", name=name) == both
    assert "2005 from the sheet's name, not 1990 from the file's name" in capsys.readouterr().out
    assert imported(content, "--country", "Elsewhere", name=name) == both
    assert imported(content, "--sheet", "2005", name=name) == {("F", 2005): GIRLS}, "another population's years go"


CELLS = ["name", "count", "sex", "year", "rank", "Girls", "Boys", "%", "Ada", "Bea", "F", "M", "Total", "Sum", "Note:"]
CELLS += ["", "0", "1", "2", "3", "30", "0.5", "1950", "1951", "<3", "-1", "#REF!"]


@examples(400)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=6), st.sampled_from(",\t "))
def test_any_table_gives_a_list_or_a_refusal(tmp_path_factory, rows, separator):
    path = tmp_path_factory.getbasetemp() / "any-girls.csv"
    path.write_text("\n".join(map(separator.join, rows)), "utf-8")
    with suppress(ValipopError):
        conversion = names.convert([Source(path, True)], Request())
        assert conversion.files and any(" as the name, " in note for note in conversion.notes)
