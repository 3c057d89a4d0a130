from math import exp

import numpy as np
import pandas as pd
import pytest

from tests.importers import support
from tests.importers.support import death_rate, edit, rows_of, run_import, serving, tables_of, written
from tests.support.paths import SHARED, needs_shared
from tests.support.resaving import workbook
from valipop_core.errors import ValipopError
from valipop_core.importers import hfd, hmd
from valipop_core.importers.published import sources_in
from valipop_core.inputs import properties as props
from valipop_core.inputs.infancy import years_lived_in_infancy

SEXES = ["Female", "Male", "Total"]


def convert(importer, *paths, country=None):
    return importer.convert(sources_in(paths), country)


def write_life_table(folder, sex="Females", name="RUR.fltper_1x1.txt"):
    rows = support.single_ages([1950], lambda _, age: [0.5, 1 if age == 110 else 0.25])
    return support.write_database(folder / name, f"Ruritania, Life tables (period 1x1), {sex}", ["mx", "qx"], rows)


@pytest.mark.parametrize(
    "spans",
    [
        ["1950", "1951", "1952"],
        ["1950-1959", "1960-1969"],
        ["1953-1954", "1955-1959", "1960-1964", "1965"],
        ["1950", "1960"],
    ],
    ids=" ".join,
)
def test_each_table_serves_its_own_years(tmp_path, spans):
    source = support.write_death_rates(tmp_path, spans, lambda span, _: [0.01 * (1 + spans.index(span))] * 3)
    used = serving(run_import("hmd", source, into=tmp_path / "inputs"), props.MALE_LIFETABLE, 1950, 1969)
    for i, span in enumerate(spans):
        for year in range(int(span[:4]), int(span[-4:]) + 1):
            assert used[year].by_age[40, 0] == pytest.approx(1 - exp(-0.01 * (1 + i)))


def test_a_life_table_keeps_its_probabilities_and_goes_before_death_rates(tmp_path):
    inputs = run_import("hmd", write_life_table(tmp_path), support.write_death_rates(tmp_path), into=tmp_path / "in")
    women, men = (rows_of(tables_of(inputs, prop)[0]) for prop in (props.FEMALE_LIFETABLE, props.MALE_LIFETABLE))
    assert (women["0"], women["109"], women["110+"]) == pytest.approx((0.25, 0.25, 1 - exp(-0.5)))
    assert men["60"] == pytest.approx(1 - exp(-death_rate(60)))


@pytest.mark.parametrize("nobody", [".", "0.000000"])
def test_a_table_closes_where_the_oldest_have_no_rate(tmp_path, nobody):
    source = support.write_death_rates(tmp_path, [1950], lambda _, age: [nobody if age > 102 else death_rate(age)] * 3)
    rows = rows_of(tables_of(run_import("hmd", source, into=tmp_path / "inputs"), props.MALE_LIFETABLE)[0])
    assert rows.popitem() == ("103+", pytest.approx(1 - exp(-death_rate(102))))


def test_a_year_without_rates_is_left_out_with_a_note(tmp_path):
    source = support.write_death_rates(tmp_path, [1913, 1914, 1915], lambda year, _: ["." if year == 1914 else 0.1] * 3)
    conversion = convert(hmd, source)
    assert list(conversion.files[props.MALE_LIFETABLE.folder]) == ["1913.txt", "1915.txt"]
    assert "left out 1914" in conversion.notes[0]


def test_a_change_of_territory_takes_the_new_one(tmp_path):
    rows = support.single_ages(["1959-", "1959+"], lambda year, _: [1, 2, 3] if year == "1959-" else [4.5, 6, 10.5])
    source = support.write_database(tmp_path / "a.txt", "Ruritania, Population size (1-year)", SEXES, rows)
    lines = convert(hmd, source).files["population/structure"]["population.csv"].splitlines()
    assert (lines[3], lines[-1]) == ("0,1,Female,Ruritania,1959,1960,4.5", "110,111,Male,Ruritania,1959,1960,6")
    assert len(lines) == 3 + 2 * 111


def test_a_folder_gives_the_country_asked_for_and_passes_over_other_tables(tmp_path):
    support.write_death_rates(tmp_path)
    support.write_death_rates(tmp_path, [1800], name="ELB.Mx_1x1.txt", country="Elbonia")
    write_life_table(tmp_path, "Total", "RUR.bltper_1x1.txt")
    (tmp_path / "README.txt").write_text("About the data\n")
    assert list(convert(hmd, tmp_path, country="ELB").files[props.MALE_LIFETABLE.folder]) == ["1800.txt"]
    assert list(convert(hmd, tmp_path, country="ruritania").contents.values()) == ["1950-1951"] * 2
    with pytest.raises(ValipopError, match=r"several countries.*Elbonia \(ELB\), Ruritania \(RUR\)"):
        convert(hmd, tmp_path)


def test_a_file_of_every_country_gives_the_one_asked_for(tmp_path):
    rows = [
        [*row, code]
        for code, rate in (("RUR", 0.1), ("ELB", 0.2))
        for row in support.single_ages([1950], lambda *_, r=rate: [r] * 3)
    ]
    source = support.write_database(tmp_path / "Mx_1x1.txt", "Death rates (period 1x1)", [*SEXES, "PopName"], rows)
    text = convert(hmd, source, country="elb").files[props.MALE_LIFETABLE.folder]["1950.txt"]
    assert f"\n40\t{1 - exp(-0.2):.8g}\n" in text


@pytest.mark.parametrize("title", ["Deaths (period 1x1)", "Exposure to risk (period 1x1)", "Death rates (cohort 1x1)"])
def test_other_tables_with_the_columns_of_death_rates_are_refused(tmp_path, title):
    with pytest.raises(ValipopError, match="Give period life tables"):
        convert(hmd, edit(support.write_death_rates(tmp_path), "Death rates (period 1x1)", title))


@pytest.mark.parametrize(("importer", "write"), [(hmd, support.write_death_rates), (hfd, support.write_fertility)])
class TestBothDatabases:
    @pytest.mark.parametrize("lost", [13, 300, 1000])
    def test_a_cut_off_file_is_refused(self, tmp_path, importer, write, lost):
        source = write(tmp_path)
        source.write_bytes(source.read_bytes()[:-lost])
        with pytest.raises(ValipopError, match=r"line \d+: .*cut off"):
            convert(importer, source)

    def test_a_file_that_lacks_its_last_rows_is_refused(self, tmp_path, importer, write):
        source = write(tmp_path)
        source.write_text("".join(source.read_text().splitlines(keepends=True)[:-2]))
        with pytest.raises(ValipopError, match="ages stop at"):
            convert(importer, source)

    @pytest.mark.parametrize(("separator", "decimal"), [(";", ","), (",", "."), ("\t", ","), ("  ", ",")])
    def test_a_file_from_a_spreadsheet_gives_the_same_tables(self, tmp_path, importer, write, separator, decimal):
        source = write(tmp_path)
        clean = convert(importer, source).files
        title, *lines = source.read_text().splitlines()
        rows = [separator.join(line.replace(".", decimal).split()) + separator for line in lines]
        source.write_text("\r\n".join([f'"{title}"{separator}', *rows]), encoding="utf-16", newline="")
        assert convert(importer, source).files == clean


def test_fertility_keeps_the_open_ages_at_both_ends(tmp_path):
    inputs = run_import("hfd", support.write_fertility(tmp_path), into=tmp_path / "inputs")
    table = serving(inputs, props.ORDERED_BIRTH, 1950, 1950)[1950]
    assert (table.file[-8:], table.columns) == ("1950.txt", ["0+"])
    assert table.by_age[:, 0].tolist() == [0.05 * (12 <= age <= 55) for age in range(len(table.by_age))]


def test_birth_order_is_used_in_the_years_that_have_it(tmp_path):
    parts = [0.02, 0.015, 0.01, 0.004, 0.001]
    support.write_fertility(tmp_path, [1950, 1951, 1952])
    support.write_fertility(tmp_path, [1951, 1952], lambda year: parts if year == 1952 else ["."] * 5)
    tables = tables_of(run_import("hfd", tmp_path, into=tmp_path / "inputs"), props.ORDERED_BIRTH)
    assert [table.columns for table in tables] == [["0+"], ["0+"], ["0", "1", "2", "3", "4+"]]
    assert tables[2].by_age[30].tolist() == parts


def test_fertility_that_cannot_be_right_is_refused(tmp_path):
    with pytest.raises(ValipopError, match="line 4: a fertility rate of 50 is too high"):
        convert(hfd, edit(support.write_fertility(tmp_path), "0.05", "  50"))
    with pytest.raises(ValipopError, match=r"line 4: the birth orders sum to 0.5, but ASFR is 0.05"):
        convert(hfd, support.write_fertility(tmp_path, orders=lambda _: [0.1] * 5))
    triangles = support.write_database(tmp_path / "a.txt", "R", ["Cohort", "ASFR"], [[1950, 20, 1930, 0.1]])
    with pytest.raises(ValipopError, match="Give asfrRR or asfrRRbo"):
        convert(hfd, triangles)


def published(path):
    return pd.read_csv(SHARED / path, sep=r"\s+", skiprows=2, dtype={"Age": str})


def life_expectancy(dying):
    """At an even hazard within each year of age, and the last one for ever."""
    hazard, reaching = -np.log1p(-dying), np.cumprod([1, *(1 - dying[:-1])])
    return (reaching * dying / hazard)[:-1].sum() + reaching[-1] / hazard[-1]


@needs_shared
@pytest.mark.parametrize(("file", "prop"), [("fltper", props.FEMALE_LIFETABLE), ("mltper", props.MALE_LIFETABLE)])
@pytest.mark.parametrize("rates_alone", [False, True])
def test_us_life_expectancy_is_the_sources_own_in_every_year(tmp_path, file, prop, rates_alone):
    source, table = SHARED / f"hmd/USA.{file}_1x1.txt", published(f"hmd/USA.{file}_1x1.txt")
    if rates_alone:
        rows = table[["Year", "Age", "mx", "mx", "mx"]].to_numpy().tolist()
        source = support.write_database(tmp_path / "a.txt", "USA, Death rates (period 1x1)", SEXES, rows)
    dying, at_birth = written(convert(hmd, source), prop), table[table["Age"] == "0"].set_index("Year")
    assert {year: life_expectancy(q) for year, q in dying.items()} == pytest.approx(at_birth["ex"].to_dict(), abs=0.2)
    assert {year: q[0] for year, q in dying.items()} == pytest.approx(at_birth["qx"].to_dict(), rel=0.01)


@needs_shared
def test_us_total_fertility_is_the_sources_own_in_every_year():
    rates = written(convert(hfd, SHARED / "hfd"), props.ORDERED_BIRTH)
    own = published("hfd/USAasfrRR.txt").groupby("Year")["ASFR"].sum().to_dict()
    assert {year: by_age.sum() for year, by_age in rates.items()} == pytest.approx(own, rel=0.01)


@needs_shared
def test_french_rates_with_their_missing_values_give_whole_tables():
    dying = written(convert(hmd, SHARED / "hmd", country="France"), props.MALE_LIFETABLE)
    assert len(dying) == 26 + 21
    assert all(q[-1] > 0.2 and q[94] != q[93] for q in dying.values())


@pytest.mark.parametrize("separator", ";\t,")
def test_a_title_that_a_spreadsheet_split_into_words(tmp_path, separator):
    path = support.write_death_rates(tmp_path, country="The Isle of Ruritania")
    rows = [
        [f'"{word}"' if separator in word else word for word in line.split()] for line in path.read_text().split("\n")
    ]
    path.write_text("\n".join(map(separator.join, rows)))
    assert convert(hmd, path).population == "The Isle of Ruritania"


@pytest.mark.parametrize("series", ["Civilian Population, ", ""])
def test_series_with_different_codes_stay_distinct(tmp_path, series, capsys):
    for code, title, infants in (("RURTNP", "Total Population, ", 0.1), ("RURCNP", series, 0.05)):
        rows = "".join(f"1915 {age} {rate} {rate} {rate}\n" for age, rate in enumerate([infants, *[0.02] * 110]))
        text = f"Ruritania, {title}Death rates (period 1x1)\n\nYear Age Female Male Total\n{rows}"
        (tmp_path / f"{code}.Mx_1x1.txt").write_text(text)
    with pytest.raises(ValipopError, match=r"several .*Ruritania \(RURTNP\)"):
        run_import("hmd", tmp_path, into=tmp_path / "inputs")
    for code, rate in (("RURTNP", 0.1), ("RURCNP", 0.05)):
        inputs = run_import("hmd", tmp_path, "--country", code, into=tmp_path / "inputs")
        dying = rows_of(tables_of(inputs, props.FEMALE_LIFETABLE)[0])["0"]
        assert dying / years_lived_in_infancy(dying) == pytest.approx(rate)
    said = capsys.readouterr().out
    assert "Left out RURCNP.Mx_1x1.txt" in said and "columns Year, Age, Female, Male; left out Total." in said


def test_a_table_in_a_workbook(tmp_path):
    rows = "Year\tAge\tASFR\n" + "".join(f"1950\t{age}\t0.1\n" for age in range(15, 45))
    (tmp_path / "rates.xlsx").write_bytes(workbook(About="Fertility", Rates=rows))
    inputs = run_import("hfd", tmp_path / "rates.xlsx", "--sheet", "Rates", into=tmp_path / "inputs")
    assert tables_of(inputs, props.ORDERED_BIRTH)[0].by_age.sum() == pytest.approx(3)
