import pytest

from tests.support.paths import SHARED, needs_shared
from valipop_core.transcripts.transcript import read_transcript
from valipop_core.validation.realism import sayings


@needs_shared
def test_the_real_figures_are_those_that_the_marks_count_in_the_real_district():
    district = read_transcript(SHARED / "census/freecen_1851_cornwall.csv", ()).people
    for name, mark in sayings.MARKS.items():
        assert mark.unit.figure_of(mark.cases(district)) == pytest.approx(*mark.real.values(), abs=0.06), name
