"""The UN's 2022 and 2024 revisions: its CSV downloads, and the text files of its R packages."""

import gzip
import re
import shutil

import numpy as np
import pandas as pd
import pytest

from tests.importers.downloads import thousands, total_fertility, write_downloads, write_package, write_population
from tests.importers.support import death_rate, rows_of, run_import, serving, tables_of, written
from tests.support.paths import SHARED, needs_shared
from valipop_core.errors import ValipopError
from valipop_core.importers import wpp, wpp_rows
from valipop_core.importers.published import sources_in
from valipop_core.inputs import properties as props
from valipop_core.inputs.infancy import years_lived_in_infancy

LIFE_TABLE = "WPP2024_Life_Table_Abridged_Medium_1950-2023.csv.gz"


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    return write_downloads(tmp_path_factory.mktemp("downloads") / "un")


@pytest.fixture(params=["whole", "in pieces"])
def source(request, downloads, tmp_path, monkeypatch):
    if request.param == "in pieces":
        monkeypatch.setattr(wpp_rows, "_READ_WHOLE", 0)
        monkeypatch.setattr(wpp_rows, "_PIECE", 1000)
    return shutil.copytree(downloads, tmp_path / "un")


def convert(*sources, country="Ruritania"):
    return wpp.convert(sources_in(sources), country)


def figures(conversion):
    """The files, without the lines that name their sources."""
    files = {(folder, name): text for folder, own in conversion.files.items() for name, text in own.items()}
    return {place: re.sub(r".*SOURCE.*", "", text) for place, text in files.items()}


def resave(path, change):
    path.write_bytes(change(gzip.decompress(path.read_bytes()).decode("utf-8-sig")))


def test_the_medium_variant_of_the_country_serves_each_year(source, tmp_path):
    inputs = run_import("wpp", source, "--country", "ruritania", into=tmp_path / "inputs")
    fertility = serving(inputs, props.ORDERED_BIRTH, 1950, 1953)
    assert [table.by_age.sum() for table in fertility.values()] == pytest.approx(list(map(total_fertility, fertility)))
    for more, prop in enumerate(props.LIFETABLES, start=1):
        assert rows_of(tables_of(inputs, prop)[0])["60-64"] == pytest.approx(-np.expm1(-more * death_rate(60)))
    assert rows_of(tables_of(inputs, props.RATIO_BIRTH)[0])["1951"] == pytest.approx(1.062 / 2.062)
    people = pd.read_csv(inputs / "population/structure/population.csv", comment="#")
    men = people[(people["sex"] == "Male") & (people["age_start"] == 30)]
    assert list(men["value"]) == pytest.approx([1000 * thousands(30, 1, year) for year in men["year_start"]])
    assert list(men["year_start"]) == [1950, 1951, 1952, 1953, 1954]


def test_a_packages_yearly_files_give_the_same_though_its_people_are_at_31_december(downloads, tmp_path):
    package = convert(write_package(tmp_path / "package"))
    assert figures(package) == figures(convert(downloads))
    assert "Left out mxF5.txt, mxM5.txt, percentASFR55.txt, sexRatio5.txt, tfr5.txt" in package.notes[0]


def test_a_packages_five_yearly_files_serve_alone(tmp_path):
    package = write_package(tmp_path / "package")
    conversion = convert(*(package / f"{name}.txt" for name in ("tfr5", "percentASFR5", "percentASFR55")))
    assert "\n25-29\t0.12\n" in conversion.files[props.ORDERED_BIRTH.folder]["1950-1954.txt"]


def test_people_on_1_july_are_moved_to_1_january(tmp_path):
    july, january = write_population(tmp_path, midyear=True), write_population(tmp_path)
    moved = convert(july)
    assert figures(moved) == figures(convert(january)) and "1 July" in " ".join(moved.notes)
    assert f"Left out {july.name}" in " ".join(convert(july, january).notes)


def test_a_country_that_the_files_spell_differently_is_one(source):
    expected = figures(convert(source))
    resave(min(source.iterdir()), lambda text: text.replace(",Ruritania,", ",Old Name,").encode())
    assert figures(convert(source)) == expected


SAVED = {
    "unpacked": lambda text: text.encode(),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "UTF-16 with a title": lambda text: f"From the UN\n\n{text}".encode("utf-16"),
    "dates for ages": lambda text: text.replace(",5-9,", ",05-Sep,").encode(),
    "sorted otherwise": lambda text: "\n".join([text.split("\n")[0], *sorted(text.split("\n")[1:], key=len)]).encode(),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_a_download_may_be_saved_again(source, save):
    expected = figures(convert(source / LIFE_TABLE, country="cote d'azur"))
    resave(source / LIFE_TABLE, save)
    assert figures(convert(source / LIFE_TABLE, country="cote d'azur")) == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            ",Ruritania,2,Medium,1950,1950.5,Male,0,0,1,0.24",
            ",Ruritania,2,Medium,1950,1950.5,Male,0,0,1,x",
            "line 1850",
        ),
        (",Ruritania,2,Medium,1951,1951.5,Male,5-9", ",Ruritania,2,Medium,1951,1951.5,Total,5-9", "so 5-9 has no row"),
        (",Medium,1951,1951.5,Male,5-9", ",Medum,1951,1951.5,Male,5-9", "'Medum' has too few rows"),
        (",Ruritania,2,Medium,", ",Ruritania,2,Low,", "no rows of the Medium variant"),
        (",Female,", ",Total,", "needs the life table of the other sex"),
        ("LocID", "Place", "lacks LocID"),
    ],
)
def test_damage_is_named(source, old, new, message):
    for other in set(source.iterdir()) - {source / LIFE_TABLE}:
        other.unlink()
    resave(source / LIFE_TABLE, lambda text: text.replace(old, new).encode())
    with pytest.raises(ValipopError, match=f"(?s){LIFE_TABLE}.*{message}"):
        convert(source)


@pytest.mark.parametrize("packed", [True, False])
def test_a_download_that_was_cut_off_is_refused(source, packed):
    path = source / LIFE_TABLE
    path.write_bytes((path.read_bytes() if packed else gzip.decompress(path.read_bytes()))[:-30])
    with pytest.raises(ValipopError, match="cut off"):
        convert(source)


def test_two_revisions_in_one_folder_are_refused(source):
    (source / LIFE_TABLE.replace("2024", "2022")).write_bytes((source / LIFE_TABLE).read_bytes())
    with pytest.raises(ValipopError, match="both hold mxF"):
        convert(source)


@pytest.mark.parametrize(("country", "message"), [(None, "several countries"), ("Ruritanya", "names are: Ruritania")])
def test_a_missing_country_gets_names(source, country, message):
    with pytest.raises(ValipopError, match=message):
        convert(source / LIFE_TABLE, country=country)


def test_a_last_row_of_empty_cells_is_not_taken_for_a_cut(source):
    path = source / "WPP2024_Demographic_Indicators_Medium.csv.gz"
    expected = figures(convert(path, country="7"))
    resave(path, lambda text: f"{text}3,7,,Côte d'Azur,2,Medium,2101,2101.5,,".encode())
    assert figures(convert(path, country="7")) == expected


def test_fertility_by_five_years_wins_over_single_ages_that_lack_the_youngest_and_oldest(tmp_path):
    def write(name, labels, rate):
        rows = "".join(f"2,Ruritania,1950,{ages},{rate}\n" for ages in labels)
        (tmp_path / name).write_text(f"LocID,Location,Time,AgeGrp,ASFR\n{rows}")
        return tmp_path / name

    single = write("WPP2024_Fertility_by_Age1.csv", range(15, 50), 100)
    write("WPP2024_Fertility_by_Age5.csv", [f"{age}-{age + 4}" for age in range(10, 55, 5)], 100)
    assert "\n10-14\t0.1\n" in convert(tmp_path).files[props.ORDERED_BIRTH.folder]["1950.txt"]
    assert "lacks the youngest and oldest mothers" in " ".join(convert(single).notes)


def test_a_region_does_not_hide_the_country_of_its_name(tmp_path):
    places = {954: "Micronesia", 583: "Micronesia (Fed. States of)", 156: "China", 344: "China Hong Kong SAR"}
    rows = "".join(f"{code},{name},1950,105\n" for code, name in places.items())
    (tmp_path / "a.csv").write_text(f"LocID,Location,Time,SRB\n{rows}")
    with pytest.raises(ValipopError, match=r"could be Micronesia \(954\), .* \(583\). Give --country the code"):
        convert(tmp_path, country="Micronesia")
    for wanted, code in (("583", 583), ("954", 954), ("China", 156)):
        conversion = convert(tmp_path, country=wanted)
        assert (conversion.population, "is a region" in conversion.notes[0]) == (places[code], code == 954)


def life_expectancy(dying):
    """Deaths have an even hazard within each year of age but the first."""
    lived = np.append(years_lived_in_infancy(dying[0]), dying[1:] / -np.log1p(-dying[1:]))
    return np.cumprod(np.append(1, 1 - dying[:-1])) @ lived


@needs_shared
def test_brazil_has_the_uns_life_expectancy_in_every_year():
    conversion = convert(SHARED / "wpp2024", country="Brazil")
    for sex, prop in zip("FM", props.LIFETABLES, strict=True):
        own = pd.read_csv(SHARED / f"wpp2024/ppgp_data-raw/e0{sex}.txt", sep="\t", index_col="country").loc["Brazil"]
        tables = written(conversion, prop)
        assert max(abs(life_expectancy(tables[year]) - own[str(year)]) for year in range(1950, 2024)) < 0.2


@needs_shared
def test_the_real_package_and_the_real_download_agree_on_fertility():
    sources = SHARED / "wpp2024/ppgp_data-raw", SHARED / "wpp2024/WPP2024_Fertility_by_Age5_2019.csv"
    package, download = (written(convert(path, country="Kenya"), props.ORDERED_BIRTH)[2019] for path in sources)
    # The download rounds to three decimals, and its five-year rates do not add up exactly to the total fertility.
    assert package / package.sum() == pytest.approx(download / download.sum(), abs=1e-5)
    assert package.sum() == pytest.approx(download.sum(), rel=0.01)
