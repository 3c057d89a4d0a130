"""Statistics offices' tables of deaths and births: each layout gives the same rates, or asks."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.importers.support import advised, run_import, serving, written
from tests.support.generated import examples
from tests.support.resaving import workbook
from valipop_core import limits
from valipop_core.errors import ValipopError
from valipop_core.importers import fertility, lifetable
from valipop_core.importers.published import Source
from valipop_core.importers.request import Request
from valipop_core.importers.spans import Years
from valipop_core.inputs import properties as props

WOMEN, MEN = 1, 1.5
"""Their risks, against Siler's curve."""
SINGLE, STARTS = range(101), [0, 1, *range(5, 90, 5)]
RATES = {"15-19": 40, "20-24": 110, "25-29": 130, "30-34": 85, "35-39": 30, "40-44": 6}
BY_AGE = np.repeat([0, 0, 0, *RATES.values(), *[0] * 22], 5)[:151] / 1000


def alive(age, risk=WOMEN):
    return np.exp(-risk * (0.02 * (1 - np.exp(-3 * age)) + 0.001 * age + 0.00004 / 0.095 * np.expm1(0.095 * age)))


def lived(start, end=150, risk=WOMEN):
    return alive(np.arange(start + 0.005, end, 0.01), risk).sum() / 100


def qx(age, risk=WOMEN, years=1):
    return 1 - alive(age + years, risk) / alive(age, risk)


def mx(age, risk=WOMEN, years=1):
    return (alive(age, risk) - alive(age + years, risk)) / lived(age, age + years, risk)


def lines(*parts):
    """Texts stand as they are, and the rest are rows."""
    rows = (row for part in parts for row in ([part] if isinstance(part, str) else part))
    return "".join((row if isinstance(row, str) else ",".join(map(str, row))) + "\n" for row in rows)


def abridged(label, value):
    return [(label(age, end), value(age, end - age)) for age, end in zip(STARTS, [*STARTS[1:], 150], strict=True)]


def in_words(age, end):
    return f"{age} and over" if end == 150 else f"{age} to {end - 1} years"


@pytest.fixture
def convert(tmp_path):
    def convert(importer, content, *options, name="table.csv", **request):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return importer.convert([Source(tmp_path / name, True)], Request(**request), *options)

    return convert


def life_expectancy(dying):
    reaching = np.cumprod(np.append(1, 1 - dying))
    return (reaching[1:] + reaching[:-1]).sum() / 2


BOTH_SEXES = {
    "side by side": lines(
        "Life tables for 1990",
        ",Males,,,,Females",
        "age,mx,qx,ex,,mx,qx,ex",
        ((a, mx(a, MEN), qx(a, MEN), lived(a, risk=MEN) / alive(a, MEN), "", mx(a), qx(a), "") for a in SINGLE),
        "Source: an office, 2021",
    ),
    "under the middle of a block": lines(
        "1990",
        ",,Male,,Female",
        ",Death probability,Number of lives,Death probability,Number of lives",
        ((a, qx(a, MEN), 1, qx(a), 1) for a in SINGLE),
    ),
    "a letter for each sex": lines("1990", "age,qx_m,qx_f", ((a, qx(a, MEN), qx(a)) for a in SINGLE)),
    "a column for each sex": lines(
        "Death rates per 1000 people in 1990",
        "Age,Total,Women,Men",
        [("All ages", 9, 9, 9)],
        ((a, 1, 1000 * mx(a), 1000 * mx(a, MEN)) for a in SINGLE),
    ),
    "a row for each number": lines(
        "indic,sex,age,geo,TIME_PERIOD,OBS_VALUE",
        (
            (measure, sex, f"Y{a}" if a else "Y_LT1", "AA", 1990, qx(a, risk) if measure == "PROBDEATH" else 7)
            for measure in ("PROBDEATH", "PROBSURV")
            for a in SINGLE
            for sex, risk in (("F", WOMEN), ("M", MEN), ("T", 1.2))
        ),
    ),
    "an actuary's": lines(
        "# Exported: 2024-05-01",
        "Year,Sex,x,q(x),M(x)",
        ((1990, sex, a, qx(a, risk), 9000 - a) for sex, risk in (("M", MEN), ("F", WOMEN)) for a in SINGLE),
    ),
    "merged cells": lines(
        "Year,Sex,Age,qx",
        (
            (1990 if (a, sex) == (0, "Men") else "", sex * (a == 0), f"{a}-{a + 1}", qx(a, risk))
            for sex, risk in (("Men", MEN), ("Women", WOMEN))
            for a in SINGLE
        ),
    ),
    "ages along the header": lines(
        "Probability of dying",
        [("Year", "Sex", *SINGLE)],
        ((1990, sex, *(qx(a, risk) for a in SINGLE)) for sex, risk in (("H", MEN), ("F", WOMEN))),
    ),
}


@pytest.mark.parametrize("text", BOTH_SEXES.values(), ids=BOTH_SEXES)
def test_a_life_table_of_both_sexes_in_any_layout(convert, text):
    conversion = convert(lifetable, text)
    for prop, risk in zip(props.LIFETABLES, (WOMEN, MEN), strict=True):
        ((year, dying),) = written(conversion, prop).items()
        assert year == 1990 and dying[1:90] == pytest.approx(qx(np.arange(1, 90), risk), rel=0.015)


ABRIDGED = {
    "nqx by first ages": lines("x,nqx", abridged(lambda a, _: a, lambda a, n: round(qx(a, years=n), 6))),
    "nqx per thousand": lines("Age,1000qx", abridged(in_words, lambda a, n: round(1000 * qx(a, years=n), 3))),
    "rates": lines("Age,Deaths,Death rate", abridged(in_words, lambda a, n: f"7,{mx(a, years=n)}")),
    "survivors": lines("Age,lx,Lx", abridged(in_words, lambda a, _: f'"{1e5 * alive(a):,.0f}",1')),
}


@pytest.mark.parametrize("text", ABRIDGED.values(), ids=ABRIDGED)
def test_an_abridged_table_keeps_its_life_expectancy(convert, text):
    conversion = convert(lifetable, text, "female")
    (dying,) = written(conversion, props.FEMALE_LIFETABLE).values()
    # An even risk brings a group's deaths forward by up to 0.2 years, and the open group's years are estimated.
    assert list(conversion.files) == [props.FEMALE_LIFETABLE.folder]
    assert life_expectancy(dying) == pytest.approx(lived(0), abs=0.4)


def single_ages(header="age,qx", cells=lambda a: [qx(a)]):
    return lines(header, ((a, *cells(a)) for a in SINGLE))


@pytest.mark.parametrize(
    ("text", "option", "value"),
    [
        (single_ages("Alder,Risiko,Antall", lambda a: [qx(a), a]), "qx=H", "qx=Risiko"),
        (single_ages("age,1990"), "values=qx", None),
        (single_ages(cells=lambda a: [1000 * qx(a)]), "per=1000", None),
        (single_ages("age,qx,smoothed qx", lambda a: [qx(a), 0.1]), "qx=qx", None),
        (single_ages("age,qx,ex", lambda a: [qx(a), 50 - a / 4]), "ex=", None),
        (lines("age,qx", abridged(in_words, lambda a, n: qx(a + min(n, 10) / 2 - 0.5))), "qx_for=year", None),
    ],
    ids=range(6),
)
def test_what_a_life_table_leaves_open_is_asked_and_the_advice_works(convert, text, option, value):
    with pytest.raises(ValipopError, match=f"--columns .*{option}"):
        convert(lifetable, text, "female")
    (dying,) = written(convert(lifetable, text, "female", columns=[value or option]), props.FEMALE_LIFETABLE).values()
    assert life_expectancy(dying) == pytest.approx(lived(0), abs=0.4)


@pytest.mark.parametrize(
    ("text", "sex", "message"),
    [
        (single_ages(), None, "nothing shows whose table this is. Add --sex"),
        (single_ages("Males\nage,qx"), "female", "the other sex than --sex asks for"),
        (single_ages().replace("\n40,", "\n400,"), "male", "line 42: '400' is not an age"),
        (single_ages().replace("\n40,", "\n#40,"), "male", "so 40 has no row"),
        (single_ages().replace("\n40,0.", "\n40,O."), "male", "line 42: 'O.* is not a number"),
        (single_ages().partition("\n70,")[0], "male", "ages stop at 69"),
        (single_ages() + single_ages(), "male", "line 103: .* a second table"),
        (single_ages("Cohort life table\nage,qx"), "male", "for cohorts"),
        (single_ages(cells=lambda a: [qx(a) / 100]), "male", "which cannot be"),
        (single_ages("age,lx", lambda a: [1000 - 9 * a + 99 * (a == 7)]), "male", "line 9: more survive"),
        ("age,qx\n" + "1,1,1,1,1,1,1,1,1,1\n" * (limits.MAX_OFFICE_CELLS // 10), "male", "limit of 2,000,000"),
        ("1," * (limits.MAX_OFFICE_COLUMNS + 1), "male", "limit of 5,000"),
    ],
    ids=range(12),
)
def test_damage_in_a_life_table_is_named(convert, text, sex, message):
    with pytest.raises(ValipopError, match=message):
        convert(lifetable, text, sex)


def test_sheets_of_overlapping_years_serve_their_middles(convert):
    sheets = {f"{year}-{year + 2}": single_ages("Males\nage,qx").replace(",", "\t") for year in (1990, 1991)}
    content = workbook(Contents="Life\ttables", **sheets)
    assert list(convert(lifetable, content).files[props.MALE_LIFETABLE.folder]) == ["1991.txt", "1992.txt"]
    assert list(convert(lifetable, content, year=Years(1992, 1992)).files[props.MALE_LIFETABLE.folder]) == [
        "1991-1993.txt"
    ]


def test_the_command_adds_up_years_that_each_serve_their_own(tmp_path, capsys):
    for years, risk in (("1990-94", WOMEN), ("1995", MEN)):
        (tmp_path / "a.csv").write_text(single_ages(f"Years {years}\nage,qx", lambda a, risk=risk: [qx(a, risk)]))
        inputs = run_import("lifetable", tmp_path / "a.csv", "--sex", "male", into=tmp_path / "inputs")
        assert f"life expectancy {lived(0, risk=risk):.1f}" in capsys.readouterr().out
    used = serving(inputs, props.MALE_LIFETABLE, 1990, 1995).values()
    assert [table.by_age[60, 0] for table in used] == pytest.approx([qx(60)] * 5 + [qx(60, MEN)])


def by_age(header, row="{ages},{rate}", per=1000):
    return lines(header, (row.format(ages=ages, rate=rate * per / 1000) for ages, rate in RATES.items()))


ACROSS = ",".join(map(str, RATES.values()))
BIRTHS = {
    "long": by_age("Year,Age group,Births per 1000 women", "1990,{ages} years,{rate}"),
    "for one woman": by_age("Fertility in 1990\nAge of mother,Births,ASFR", "{ages},900,{rate}", per=1),
    "a column for each year": by_age("Age,1990") + "Total,401\n",
    "across": f"Birth rates\nYear,All,Under 20,20 to 24,25 to 29,30 to 34,35 to 39,40 and over\n1990,61,{ACROSS}\n",
    "with parts of a group": by_age("1990\nAge,Rate") + "15-17,20\n15-44,61\n",
    "codes": by_age("age,geo,time,value", "Y{ages},AA,1990,{rate}", per=1) + "TOTAL,AA,1990,2\n",
    "units, remarks and a total": by_age("Year,Age,Rate,Remark\n,,per 1000", "1990,{ages},{rate},ok")
    + "Total,,401,ok\n",
    "other rows": by_age("Age,1990\nTFR,2.005") + "Mean age,27.9\nNot stated,0\n",
    "semicolons": by_age("Jahr;Alter;Ziffer", "1990;{ages};{rate}").replace(".", ","),
}


@pytest.mark.parametrize("text", BIRTHS.values(), ids=BIRTHS)
def test_fertility_in_any_layout(convert, text):
    conversion = convert(fertility, text)
    ((year, rates),) = written(conversion, props.ORDERED_BIRTH).items()
    assert (year, rates) == (1990, pytest.approx(BY_AGE))
    assert conversion.contents[props.ORDERED_BIRTH.folder] == "1990; total fertility 2.005"


def test_a_fault_in_another_year_than_that_asked_for_does_no_harm(convert):
    text = by_age("Year,Age,Rate", "1990,{ages},{rate}") + "1991,15-19,40\n"
    assert list(written(convert(fertility, text, year=Years(1990, 1990)), props.ORDERED_BIRTH)) == [1990]


def test_rows_of_several_places_are_chosen_and_never_pooled(convert, tmp_path):
    text = by_age("Area,Age,Rate", "North,{ages},{rate}") + by_age("", "South,{ages},{rate}", per=2000)
    with pytest.raises(ValipopError, match="line 9: there are two numbers for the age 15-19") as refused:
        convert(fertility, text)
    for request in ({"where": advised(refused, "--where")[1:]}, {"country": "north"}):
        assert written(convert(fertility, text, **request), props.ORDERED_BIRTH)[2000] == pytest.approx(BY_AGE)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (by_age("Age,Live births"), "nothing shows which numbers are rates"),
        (by_age("Number of births\nAge,1990"), "nothing shows which numbers are rates"),
        (by_age("Age,1990", per=100_000), "total fertility of 1990 is 200"),
        (by_age("Age,%", per=100_000 / sum(RATES.values())), "as shares of all births do"),
        (by_age("Age,Rate").replace("35-39,30.0\n40-44,6.0\n", ""), "ages stop at 30-34"),
        (by_age("Age,Rate").replace("15-19", "Oct-14,1\n15-19"), "line 2: 'Oct-14' is not an age.*date"),
        (by_age("Age,Rate").replace("110.0", ".."), "where values are missing"),
        (by_age("Country,Age,Rate", "AA,{ages},{rate}") + "BB,15-19,3\n", "Choose one with --country"),
    ],
    ids=range(8),
)
def test_what_is_no_table_of_fertility_is_named(convert, text, message):
    with pytest.raises(ValipopError, match=message):
        convert(fertility, text)


@pytest.mark.parametrize("header", ["Age,Marital fertility rate", "Age of father,Rate", "Cumulative rates\nAge,Rate"])
def test_other_rates_than_all_womens_are_taken_only_at_the_users_word(convert, header):
    with pytest.raises(ValipopError, match="marks other numbers") as refused:
        convert(fertility, by_age(header))
    conversion = convert(fertility, by_age(header), columns=advised(refused, "--columns")[1:])
    assert conversion.contents[props.ORDERED_BIRTH.folder].endswith("total fertility 2.005")


CELLS = [
    "",
    "0",
    "1",
    "0.5",
    "1990",
    "-1",
    "..",
    "Total",
    "age",
    "qx",
    "lx",
    "ex",
    "Males",
    "F",
    "15-19",
    "85+",
    "rate",
]


@examples(100)
@given(
    st.sampled_from([(lifetable, text) for text in ABRIDGED.values()] + [(fertility, t) for t in BIRTHS.values()]),
    st.lists(
        st.tuples(st.integers(0, 20), st.integers(0, 4), st.lists(st.sampled_from(CELLS), max_size=2)), max_size=3
    ),
)
def test_any_damage_gives_a_table_or_a_refusal(tmp_path_factory, sample, changes):
    importer, rows = sample[0], [line.split(",") for line in sample[1].splitlines()]
    for row, column, cells in changes:
        rows[row % len(rows)][column : column + 1] = cells
    (path := tmp_path_factory.getbasetemp() / "any-women.csv").write_text(lines(rows))
    with suppress(ValipopError):
        (files,) = importer.convert([Source(path, True)], Request()).files.values()
        assert not any("\tnan" in text or "\tinf" in text for text in files.values())
