"""Each graph is read back by a reader that we did not write."""

import json
import re
import runpy
import shutil
import subprocess
from datetime import date
from importlib.util import find_spec

import geojson
import numpy as np
import pytest
from ged4py.parser import GedcomReader

from tests.support.family import AWKWARD, CARL, EVE, FORENAMES, GUS, ZOE, register
from tests.support.paths import PROJECT, require_tool
from tests.support.registers import annotated
from valipop_core.graphs.formats import graph_text
from valipop_core.numerics.arrays import NEVER, NOBODY
from valipop_core.numerics.dates import calendar_date

LONG = "Łukasz @ home " * 30 + "末尾"
RESIDENCES = (
    "1 RESI\n2 DATE FROM 04 MAR 1901 TO 01 FEB 1925\n2 PLAC 1 Mill Lane, Kirkton, Cupar\n"
    "1 RESI\n2 DATE FROM 01 FEB 1925 TO 01 JAN 1932\n2 PLAC 2 High Street, Elgin, Moray\n"
    "1 RESI\n2 DATE FROM 01 JAN 1932 TO 03 MAR 1970\n2 PLAC 4 Shore Road, Wick\n"
)


def renamed(name):
    return register([name if person == ZOE else old for person, old in enumerate(FORENAMES)])


def written(made, path):
    path.write_bytes(b"".join(graph_text(made, path.suffix[1:])))
    return path


def pointers(record, tag):
    return [int(found.value[2:-1]) for found in record.sub_tags(tag, follow=False)]


def test_gedcom_gives_back_the_people_and_families(tmp_path):
    made = annotated(t0_pop_size=200, tS="1800-01-01", tE="1900-01-01")[1]
    people, couples = made.population.people, made.population.partnerships
    with GedcomReader(str(written(made, tmp_path / "graph.ged"))) as reader:
        individuals, families = list(reader.records0("INDI")), list(reader.records0("FAM"))
        assert (len(individuals), len(families)) == (len(people), len(couples))
        for id, person in enumerate(individuals):
            assert (person.xref_id, person.sex) == (f"@P{id:08}@", "FM"[int(people.male[id])])
            assert person.name.given == made.labels["forename"].whole()[id].as_py()
            assert person.name.surname == made.labels["surname"].whole()[id].as_py()
            born, day = person.sub_tag_value("BIRT/DATE").date, calendar_date(people.birth_date[id])
            assert (born.year, born.month_num, born.day) == (day.year, day.month, day.day)
            assert (person.sub_tag("DEAT") is None) == (people.death_date[id] == NEVER)
            for tag, days in (("IMMI", people.immigration_date), ("EMIG", people.emigration_date)):
                assert (person.sub_tag(tag) is None) == (days[id] == NEVER)
            assert pointers(person, "FAMC") == [family for family in [people.partnership_id[id]] if family != NOBODY]
            own = np.flatnonzero((couples.male_id == id) | (couples.female_id == id))
            assert sorted(pointers(person, "FAMS")) == own.tolist()
        for id, family in enumerate(families):
            assert pointers(family, "HUSB") + pointers(family, "WIFE") == [couples.male_id[id], couples.female_id[id]]
            assert sorted(pointers(family, "CHIL")) == np.flatnonzero(people.partnership_id == id).tolist()
            married, parted = couples.marriage_date[id] != NEVER, couples.separation_date[id] != NEVER
            assert [family.sub_tag(tag) is not None for tag in ("MARR", "DIV")] == [married, married and parted]


def test_gedcom_records_in_full(tmp_path):
    text = written(register(), tmp_path / "graph.ged").read_text("utf-8")
    assert text.startswith("0 HEAD\n") and text.endswith("\n0 TRLR\n")
    assert (
        "0 @P00000002@ INDI\n1 NAME Carl /Ash/\n1 SEX M\n1 BIRT\n2 DATE 04 MAR 1901\n"
        "2 PLAC 1 Mill Lane, Kirkton, Cupar\n"
        "1 DEAT\n2 DATE 03 MAR 1970\n2 PLAC 4 Shore Road, Wick\n2 CAUS I21.9 I25.1\n1 OCCU Teacher\n"
        f"{RESIDENCES}1 FAMS @M00000002@\n1 FAMS @M00000003@\n1 FAMC @M00000000@\n0 "
    ) in text
    assert "1 IMMI\n2 DATE 01 JAN 1920\n1 DEAT\n" in text
    assert "1 EMIG\n2 DATE 01 JAN 1970\n2 PLAC 2 High Street, Elgin, Moray\n1 OCCU Typist\n" in text
    assert (
        "0 @M00000002@ FAM\n1 MARR\n2 DATE 08 JUL 1926\n2 PLAC Elgin, Moray\n1 DIV\n2 DATE 01 JAN 1930\n"
        "1 WIFE @P00000005@\n1 HUSB @P00000002@\n1 CHIL @P00000006@\n1 CHIL @P00000007@\n0 "
    ) in text


@pytest.mark.parametrize(
    ("name", "read"),
    [(AWKWARD, AWKWARD), ("@P1@", "@P1@"), (LONG, LONG), ("a/b", "a\u2215b"), ("a\n0 TRLR", "a 0 TRLR")],
)
def test_gedcom_keeps_to_its_line_grammar(tmp_path, name, read):
    path = written(renamed(name), tmp_path / "graph.ged")
    for line in path.read_bytes().splitlines(keepends=True):
        assert len(line) <= 255
        assert re.fullmatch(rb"\d (@\w+@ )?[A-Z]+( (@\w+@|(?! )([^@\n]|@@)+(?<! )))?\n", line), line
    with GedcomReader(str(path)) as reader:
        person = list(reader.records0("INDI"))[ZOE]
        assert (person.name.given.replace("@@", "@"), person.name.surname) == (read, "Ash")


def test_dot_reads_the_graph(tmp_path):
    require_tool(not shutil.which("dot"), "Graphviz is not installed")
    done = subprocess.run(
        ["dot", "-Tjson", written(register(), tmp_path / "graph.dot")], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    graph = json.loads(done.stdout)
    labels = {node["name"]: node["label"] for node in graph["objects"] if "width" in node}
    edges = {tuple(graph["objects"][edge[end]]["name"] for end in ("tail", "head")) for edge in graph["edges"]}
    assert (len(labels), len(edges)) == (15 + 7, 2 * 7 + 8)
    assert [labels[node] for node in ("P00000002", "P00000009", "M00000002", "M00000004")] == [
        *("b: 04/03/1901\\nd: 03/03/1970", "b: 01/01/1935", "m: 08/07/1926", "")
    ]
    assert {("P00000005", "M00000002"), ("M00000002", "P00000002"), ("M00000002", "P00000007")} <= edges


def test_geojson_is_valid(tmp_path):
    name = 'Zoë "Z" \\ \t'
    collection = geojson.loads(written(renamed(name), tmp_path / "graph.geojson").read_text("utf-8"))
    assert collection.is_valid and len(collection.features) == 7
    names = [feature.properties["name"] for feature in collection.features]
    assert f"{name} Ash" in names and f"{FORENAMES[EVE]} Dale" not in names  # She was born abroad.
    carl = collection.features[names.index(f"{FORENAMES[CARL]} Ash")]
    assert carl.geometry.coordinates == [[[-3.5, 56.5], [-3.5, 56], [-3, 56], [-3, 56.5], [-3.5, 56.5]]]
    assert list(carl.properties.values()) == ["Carl Ash", "1901-03-04", "1970-03-03", "1 Mill Lane, Kirkton, Cupar"]
    assert "death_date" not in collection.features[names.index(f"{name} Ash")].properties


def test_geojson_cuts_a_street_at_the_180th_meridian(tmp_path):
    path = written(register(box=(-16.8, -16.7, 179.9, -179.9)), tmp_path / "graph.geojson")
    shape = geojson.loads(path.read_text("utf-8")).features[0].geometry
    assert shape.is_valid and [{x for x, _ in half[0]} for half in shape.coordinates] == [{179.9, 180}, {-180, -179.9}]


def test_gedcom_has_each_residence_and_census():
    text = b"".join(graph_text(register(), "ged", [date(1925, 2, 1), date(1975, 1, 1)])).decode()
    carl, eve, gus, zoe = (text.split(" INDI\n")[person + 1] for person in (CARL, EVE, GUS, ZOE))
    assert RESIDENCES + "1 CENS\n2 DATE 01 FEB 1925\n2 PLAC 2 High Street, Elgin, Moray\n1 FAMS" in carl
    assert [person.count("1 CENS\n") for person in (eve, gus, zoe)] == [2, 1, 1]
    assert "1 RESI\n2 DATE FROM 01 JAN 1935\n2 PLAC 4 Shore Road, Wick\n1 CENS\n2 DATE 01 JAN 1975\n" in zoe


def test_the_pedigree_of_a_family(tmp_path):
    lines = written(register(), tmp_path / "graph.fam").read_text().splitlines()
    assert len(lines) == 15 and lines[1:3] == ["1 P00000001 0 0 2 -9", "1 P00000002 P00000000 P00000001 1 -9"]


def test_msprime_simulates_ancestry_on_the_pedigree(tmp_path):
    require_tool(not find_spec("msprime"), "msprime is not installed")
    made = annotated(t0_pop_size=200, tS="1800-01-01", tE="1900-01-01")[1]
    example = runpy.run_path(str(PROJECT / "examples/simulate_ancestry.py"))
    trees, people = example["ancestry"](written(made, tmp_path / "graph.fam")), made.population.people
    assert (trees.num_individuals, trees.num_samples) == (len(people), 40) and trees.num_trees > 1
    known = sum((person.parents != -1).sum() for person in trees.individuals())
    assert known == (people.mother_id != NOBODY).sum() + (people.father_id != NOBODY).sum()
