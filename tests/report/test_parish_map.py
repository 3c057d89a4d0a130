"""The map of the parishes and their moves."""

from dataclasses import replace
from io import BytesIO
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.support.families import Family
from tests.support.places import along_a_meridian
from tests.support.runs import settings_for
from valipop_core.report.figures import figure_files
from valipop_core.report.parish_map import parish_map


def drawn(parishes, homes, moves=()):
    """Each of `homes` has a person, born before t0. `moves` has a date and a parish for the first of them."""
    family = Family()
    for home in homes:
        family.lives_in(home, "1850-01-01", family.person("F", "1850-01-01"))
    family.couple(0, 0, "1900-01-01")
    for since, parish in moves:
        family.lives_in(parish, since, 0)
    population = family.population()
    return parish_map(population.people, population.residences, parishes, settings_for())


def test_dots_are_the_people_at_the_end_and_lines_the_moves_from_t0():
    moves = ("1859-12-31", 2), ("1870-01-01", 1), ("1880-01-01", 2)
    lines, dots = drawn(along_a_meridian(0, 10, 50), [0, 0, 2], moves).axes[0].collections
    assert np.array(dots.get_offsets()) == pytest.approx(np.array([[0, -20], [0, -10], [0, 30]]), abs=0.01)
    assert dots.get_sizes() / dots.get_sizes()[0] == pytest.approx([1, 0, 2])
    assert [line[:, 1].round().tolist() for line in lines.get_segments()] == [[-10, 30]]


def test_parishes_across_the_date_line_are_neighbours():
    parishes = replace(along_a_meridian(0, 0), latitude=np.zeros(2), longitude=np.array([179.9, -179.9]))
    dots = drawn(parishes, [0, 1]).axes[0].collections[1]
    assert np.array(dots.get_offsets())[:, 0] == pytest.approx([-11.12, 11.12], abs=0.01)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "is_shown"), [("$\\x$ --><script>&", True), ("北京", False), ("a\x01b", False)])
def test_a_single_parishs_name_stays_text(name, is_shown):
    parishes = replace(along_a_meridian(0), names=(name,))
    files = dict(figure_files(("map", drawn(own, [0])) for own in [parishes]))
    assert not [tag for tag in ElementTree.parse(BytesIO(files["map.svg"])).iter() if "script" in tag.tag]
    axes = drawn(parishes, [0]).axes[0]
    assert [text.get_text() for text in axes.texts] == [name] * is_shown
