import pytest

from tests.importers.support import rows_of, run_import, serving, tables_of
from tests.support.paths import SHARED, needs_shared
from valipop_core.errors import ValipopError
from valipop_core.inputs import properties as props


@pytest.fixture
def imported(tmp_path):
    def imported(text, *options, name="surnames.csv", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return run_import("names", tmp_path / name, *options, into=tmp_path / "inputs")

    return imported


def shares(inputs, prop=props.SURNAME):
    (table,) = tables_of(inputs, prop)
    return pytest.approx(rows_of(table))


@pytest.mark.parametrize(
    "text",
    [
        "DE LA CRUZ  3.000  3.000  1\nMCKAY  1.500  4.500  2\nO'NEIL  0.500  5.000  3\n",
        "name,count\nDe La Cruz,6000\nMcKay,3000\nO'Neil,1000\n",
        'Common names, 1990\n\nRank,Surname,Number\n1,De La Cruz,"6,000"\n2,McKay,"3,000"\n3,O\'Neil,"1,000"\n',
        "Name;Share\nDe La Cruz;0,6\nMcKay;0,3\nO'Neil;0,1\n",
        "name\tpercent\nDe La Cruz\t30%\nMcKay\t15%\nO'Neil\t5%\nTotal\t50%\n",
        "Nom;Nombre\nDe La Cruz;1.200\nMcKay;600\nO'Neil;200\n",
        "1,De La Cruz,6,0.6\n2,McKay,3,0.3\n3,O'Neil,1,0.1\n",
        "De La Cruz,4\nMcKay,3\nDe La Cruz,2\nO'Neil,1\nRare,<3\nNever,0\n",
        "name,rank,count,prop100k\nDE LA CRUZ,1,6,2\nMCKAY,2,3,1\nO'NEIL,3,1,0\nALL OTHER NAMES,0,90,30\n",
        "Name,1990\nDe La Cruz,\uff16\nMcKay,3\nO'Neil,1\n",
        "Name,1990\nDe La Cruz,1800\nMcKay,900\nO'Neil,300\n",
        "Number,Name,Count\n1,De La Cruz,6\n2,McKay,3\n3,O'Neil,1\n",
        "name,count\nDe La Cruz,6\nMcKay,3\nO'Neil,1\nAll,25\n",
        *(
            f"name,count\nDe La Cruz,6\nMcKay,3\nO'Neil,1\n{total},10\n"
            for total in ("Grand Total", "Totals", "Sum", "All", "Gesamt", "Total girls")
        ),
        "Nachname;2020\nDe La Cruz;6\nMcKay;3\nO'Neil;1\n",
        ",name,count\n0,De La Cruz,6\n1,McKay,3\n2,O'Neil,1\n",
        "name,count,notes\nDe La Cruz,6,Spanish\nMcKay,3,\nO'Neil,1,Irish\n",
        "Sukunimi;Sija;Yhteensä\nDe La Cruz;1;6\nMcKay;2;3\nO'Neil;3;1\n* Ei julkaistu\n",
        "name,count,pctwhite,pctblack\nDe La Cruz,6,5,(S)\nMcKay,3,80,9\nO'Neil,1,90,3\n",
        "surname,sex,count\nDe La Cruz,M,6\nMcKay,M,3\nO'Neil,M,1\nMcKayova,F,40\n",
        "surname,women,men\nDe La Cruz,1,60\nMcKay,70,30\nO'Neil,,10\n",
        "Rank,Surname,Incidence,Frequency\n1,De La Cruz,600,1:10\n2,McKay,300,1:20\n3,O'Neil,100,1:60\n",
        "Surname Count\nDe La Cruz 6\nMcKay 3\nO'Neil 1\n",
    ],
)
def test_lists_in_any_layout_give_the_same_shares(imported, text):
    assert shares(imported(text)) == {"De La Cruz": 0.6, "McKay": 0.3, "O'Neil": 0.1}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_names_stay_as_they_are_in_any_script(imported, encoding):
    names = ["Müller", "IŞIK", "Иванова", "王", "محمد", "Nguyễn", "NA", "null", "True", "=1+A", 'Li "Lee"', "Roe, Jr"]
    text = "name,count\n" + "".join('"{}",1\n'.format(name.replace('"', '""')) for name in names)
    assert shares(imported(text, encoding=encoding)) == dict.fromkeys(names, 1 / len(names))


@pytest.mark.parametrize(
    "text",
    [
        "Ann,F,3\nSam,F,1\nSam,M,5\n",
        "name,gender,n\nAnn,girl,3\nSam,girl,1\nSam,boy,5\n",
        "Name,Boys,Girls\nAnn,,3\nSam,5,1\n",
    ],
)
def test_one_list_may_hold_both_sexes(imported, text):
    inputs = imported(text, name="list.txt")
    assert shares(inputs, props.FEMALE_FORENAME) == {"Ann": 0.75, "Sam": 0.25}
    assert shares(inputs, props.MALE_FORENAME) == {"Sam": 1}


@pytest.mark.parametrize(
    ("name", "options", "prop"),
    [
        ("dist.female.first", [], props.FEMALE_FORENAME),
        ("dist.male.first", [], props.MALE_FORENAME),
        ("dist.all.last", [], props.SURNAME),
        ("girls_last_10_years.csv", [], props.FEMALE_FORENAME),
        ("family_history_boys.csv", [], props.MALE_FORENAME),
        ("LastNames.csv", [], props.SURNAME),
        ("BoysNames.csv", [], props.MALE_FORENAME),
        ("female_surnames.csv", [], props.SURNAME),
        ("boys.csv", ["--as", "surname"], props.SURNAME),
        ("girls.csv", ["--immigrants"], props.MIGRANT_FEMALE_FORENAME),
    ],
)
def test_the_files_name_or_an_option_says_whose_names_they_are(imported, name, options, prop):
    inputs = imported("Kim,1\n", *options, name=name)
    assert [path.parent for path in inputs.rglob("*.txt")] == [inputs / prop.folder]


def test_each_years_names_serve_that_year(imported):
    inputs = imported("year,name,count\n1950,Old,1\n1951,New,1\n", name="boys.csv")
    assert [table.rows for table in serving(inputs, props.MALE_FORENAME, 1950, 1951).values()] == [["Old"], ["New"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,count\nKim,1\nLee,many\n", "line 3: in 'count', 'many' is not a number"),
        ("name,count\nKim,1\nLee,-2\n", "line 3: in 'count', -2 is negative"),
        ("name,count\nKim,1\nLee\n", "line 3: in 'count', a value is missing"),
        ("name,count\nKim,1\n,2\n", "line 3: '' is not a name"),
        ("name,count\nKim,1\nLee,1,200\n", "line 3: this row has 3 cells"),
        ("name,count\nKim,0\n", "no name .* has a number above 0"),
        ("name,count\n", "there are no names"),
        ("Kim,#REF!\nLee,1\nPark,2\n", "line 1: in column 2, '#REF!' is a spreadsheet's"),
        ("Rank,Name\n1,Kim\n2,Lee\n3,Park\n", "only ranks"),
        ("Name,Rank\nKim,3\nLee,1\nPark,2\n", "only ranks"),
        ("Number,Name\n1,Kim\n2,Lee\n3,Park\n", "only ranks"),
        ("1,Kim\n2,Lee\n3,Park\n", "only ranks"),
        ("Etunimi;2020\nKim;50\nLee;30\n", "line 1: 'Etunimi;2020' may be a header"),
        ("name,count,% male,% female\nKim,50,0,100\n", "'% male' seems to be a share"),
        ("name,count,male,female\nKim,50,0.1,0.9\nLee,7,1,0\n", "'male' seems to be a share"),
        ("First names\nname,count\nKim,1\n", "leave open whose names these are. Add --as"),
        ("Girls\nname,count\nKim,1\n", "leave open whose names these are. Add --as"),
        ("name,1950\nKim\n", "no row has both a name and a number"),
        ("Kim\nLee\n", "no row has both a name and a number"),
        ("Kim,70,5\nLee,20,90\n", "not clear which column is which"),
        ("KIM 2.0 2.0 1\nLEE 1.0 3.0 2\nPARK 0.", "line 3: .*cut off"),
        ("name,sex,count\nKim,?,1\n", "line 2: '\\?' is not a sex"),
    ],
)
def test_damage_is_named(imported, text, message):
    with pytest.raises(ValipopError, match=message):
        imported(text)


def test_a_list_of_unknown_kind_asks_for_it(imported):
    with pytest.raises(ValipopError, match="Add --as female_forename"):
        imported("name,count\nKim,1\n", name="list.csv")


@needs_shared
def test_the_us_census_lists(tmp_path):
    inputs = run_import("names", SHARED / "names", into=tmp_path)
    kinds = (props.FEMALE_FORENAME, props.MALE_FORENAME, props.SURNAME)
    women, men, surnames = (rows_of(tables_of(inputs, prop)[0]) for prop in kinds)
    assert (len(women), len(men), len(surnames)) == (4275, 1219, 5000)
    ratios = (women["Mary"] / women["Linda"], men["James"] / men["John"], surnames["Smith"] / surnames["Jones"])
    assert ratios == pytest.approx((2.629 / 1.035, 3.318 / 3.271, 1.006 / 0.621))


def test_a_name_that_only_sounds_like_a_total_is_kept(imported):
    assert shares(imported("name,count\nLee,6\nKim,3\nSum,1\n")) == {"Lee": 0.6, "Kim": 0.3, "Sum": 0.1}


def test_last_in_a_title_does_not_mean_surnames(imported):
    inputs = imported("Last updated 2021\nname,sex,count\nAnn,F,5\nTom,M,3\n", name="babies.csv")
    assert shares(inputs, props.FEMALE_FORENAME) == {"Ann": 1}


def test_an_import_keeps_to_the_letter_case_of_the_users_folders(imported, tmp_path):
    imported("Ann,1\n", name="girls.csv")
    inputs = imported("Old,1\n")
    (inputs / "annotations/surname").rename(inputs / "annotations/Surname")
    (inputs / "annotations").rename(inputs / "Annotations")
    imported("New,1\n")
    assert (shares(inputs), shares(inputs, props.FEMALE_FORENAME)) == ({"New": 1}, {"Ann": 1})
    assert (inputs / "replaced/1/Annotations/Surname").is_dir()
