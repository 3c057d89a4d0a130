from pathlib import Path

import pytest

from valipop_core.errors import InputError, ValipopError
from valipop_core.inputs.customs import KEYS, customs_of
from valipop_core.numerics.dates import new_year


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def from_text(text, encoding="utf-8"):
        Path("p.yaml").write_text(text, encoding)
        return customs_of("p.yaml", Path())

    return from_text


def test_the_british_profile_states_every_custom(tmp_path):
    assert set(customs_of("british", tmp_path).shares) == set(KEYS) and customs_of("none", tmp_path) is None


def test_shares_by_year_are_joined_by_lines_and_level_beyond(read):
    customs = read("Middle names: {1850: 30%, 1810: 0,1}\r\nvisitors:\t0,02\r\n", "utf-16")
    shares = [customs.share("middle_names", new_year(year)) for year in (1700, 1820, 1900)]
    assert shares == pytest.approx([0.1, 0.15, 0.3])
    assert (customs.share("visitors", 0), customs.share("boarders", 0)) == (0.02, 0)


def test_an_input_sets_customs_lie_over_british_and_under_a_profiles_own(read):
    Path("annotations/customs").mkdir(parents=True)
    Path("annotations/customs/learnt.yaml").write_text("visitors: 0.03\nboarders: 0.9\n")
    customs = read("based_on: british\nboarders: 0.1\n")
    assert [customs.share(key, 0) for key in ("visitors", "boarders", "married_names")] == [0.03, 0.1, 1]
    assert customs_of("british", Path()).share("boarders", 0) == 0.9 and customs_of("none", Path()) is None
    Path("annotations/customs/other.yaml").write_text("visitors: 0.04\n")
    with pytest.raises(InputError, match="holds one file"):
        customs_of("british", Path())


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("visitor: 0.1", "line 1: 'visitor' is no custom. The nearest is visitors."),
        ("\nvisitors: 5", "line 2: visitors is '5', but it should be a share from 0 to 1"),
        ("visitors: {}", "line 1: visitors is a mapping, but it should be a share"),
        ("visitors:\n  1850s: 0.1", "line 2: '1850s' is no year."),
        ("visitors:\n  1850: 0.1\n  1850: 0.2", "line 3: visitors has the year 1850 twice."),
        ("visitors:\n  1850: many", "line 2: visitors in 1850 is 'many'"),
        ("based_on: french", "line 1: based_on is 'french', but it should be one of none, british."),
        ("", "line 1: a profile has lines such as"),
    ],
)
def test_a_bad_profile_gets_its_line_and_cause(read, text, fault):
    with pytest.raises(InputError) as raised:
        read(text or "- visitors")
    assert f"p.yaml, {fault}" in str(raised.value)


def test_a_name_that_is_no_file_lists_the_built_in_ones(tmp_path):
    with pytest.raises(ValipopError, match="'britsh', which is neither a file nor one of none, british"):
        customs_of("britsh", tmp_path)
