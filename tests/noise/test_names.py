import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from jellyfish import damerau_levenshtein_distance as edits
from jellyfish import jaro_winkler_similarity, soundex

from valipop_core.noise.kinds import ERRORS
from valipop_core.noise.names import VARIANTS, Namesakes, miswritten

LATIN = ("William", "Margaret", "Hugh", "Ashton", "MACDONALD", "Kowalski", "Müller", "Fraser")
OTHERS = ("Кузнецов", "Παπαδόπουλος", "محمود", "אברהם", "田中", "김민준", "प्रिया", "さくら", "สมชาย", "Գրիգոր", "ნინო")
AROUND = Namesakes([*LATIN, *OTHERS])


def ways(name, error):
    return {miswritten(name, error, variant, AROUND) for variant in range(VARIANTS)}


def script(text):
    return {unicodedata.name(letter).split()[0] for letter in text if letter != " "}


@pytest.mark.parametrize(
    ("error", "one_edit", "same_sound", "same_start"),
    [
        ("spelling", True, True, True),
        ("respelling", False, True, True),
        ("misreading", True, False, True),
        ("garbling", False, False, True),
        ("first_letter", True, False, False),
    ],
)
def test_each_misspelling_has_its_set_effect(error, one_edit, same_sound, same_start):
    for name in LATIN:
        assert ways(name, error) - {name}
        for written in ways(name, error) - {name}:
            effect = edits(name, written) == 1, soundex(name) == soundex(written), name[0] == written[0]
            assert effect == (one_edit, same_sound, same_start), written
            assert written.isupper() if name.isupper() else written.istitle()


@pytest.mark.parametrize(
    ("name", "error", "expected"),
    [
        ("William", "abbreviation", {"Wm"}),
        ("THOMAS", "abbreviation", {"THOS"}),
        ("Mary Ann", "abbreviation", {"Mary A"}),
        ("Mary Ann", "initial", {"M"}),
        ("Émile", "initial", {"É"}),
        ("Hugh", "nickname", {"Hughie"}),
        ("McCurdy", "spacing", {"Mc Curdy"}),
        ("De Vries", "spacing", {"DeVries"}),
        ("Lea", "transposition", {"Lae"}),
        ("Fraser", "blank", {""}),
        ("0", "blank", {"0"}),
        ("0", "other_name", {"0"}),
    ],
)
def test_errors_with_one_outcome(name, error, expected):
    assert ways(name, error) == expected


def test_nicknames_guesses_and_other_names():
    assert "Joe" in ways("Joseph", "nickname")
    assert ways("Fraser", "other_name") <= set(LATIN) - {"Fraser"}
    assert all(name[0] == "F" and jaro_winkler_similarity(name, "Fraser") < 0.8 for name in ways("Fraser", "guess"))
    by_sex = Namesakes(["Donald"], ["Flora"], {"Jean"})
    assert [miswritten(name, "other_name", 0, by_sex) for name in ("Jean", "Hugh")] == ["Flora", "Donald"]


def test_an_address_keeps_its_number_and_commas():
    for written in ways("12 High Street, Kirkton", "misreading"):
        assert written.startswith("12 H") and ", K" in written and edits(written, "12 High Street, Kirkton") == 1


@pytest.mark.parametrize("name", OTHERS)
def test_names_in_other_scripts_are_misspelt_within_their_script(name):
    assert all(ways(name, error) - {name} for error in ("spelling", "misreading", "initial", "abbreviation"))
    for error in set(ERRORS["forename"]) - {"blank"}:
        for written in ways(name, error):
            assert script(written) == script(name) and written[0].isalpha(), (error, written)
            assert unicodedata.is_normalized("NFC", written)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.text(st.characters(categories=["L", "M", "N", "P", "Zs"]), max_size=8) | st.text("aeAhs'- İßǅ", max_size=4))
def test_any_text_stays_valid_text(text):
    for error in set(ERRORS["forename"]) - {"blank"}:
        written = miswritten(text, error, 3, AROUND)
        assert bool(written) == bool(text)
        assert not any(unicodedata.category(letter)[0] == "C" for letter in written)
