import numpy as np
import pytest

from valipop_core.reading.numerals import looks_like_date, parse_number, parse_range, read_numbers


@pytest.mark.parametrize(
    ("value", "texts"),
    [
        (0.07, ["0.07", "0,07", ".07", ",07", "0.070", "7%", "7\xa0%", "7,0 %", "70\u2030", "7E-2", "7,0e\u221202"]),
        (0.01234, ["1,234%", "1.234%", "1,234E-02"]),
        (1234.5, ["1,234.5", "1.234,5", "1\u202f234,5", "1 234.5", "1'234.5", "\uff11234.5"]),
        (-1234567, ["-1,234,567", "\u22121.234.567", "-1 234 567"]),
        (1.234, ["1.234", "1,2340"]),
    ],
)
def test_spellings_of_a_number(value, texts):
    assert [parse_number(text) for text in texts] == [value] * len(texts)


@pytest.mark.parametrize(
    "text",
    ["", ".", "-", "%", "nan", "inf", "1e999", "1_0", "0.5\xb2", "1 2", "1,23,4", "0,5.1", "0.5*", "<0.1", "1/2"],
)
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match=r"not a number|missing"):
        parse_number(text)


@pytest.mark.parametrize(
    ("texts", "options", "first"),
    [
        (["1,234", "0,5"], {}, 1.234),
        (["1,234", "2,345.6"], {}, 1234),
        (["1.234", "2.345,6"], {}, 1234),
        (["1,234", "17"], {"whole": True}, 1234),
        (["1.234", "17"], {"whole": True}, 1234),
        (["1.234", "0.5"], {"whole": True}, 1.234),
        (["1.234", "0.5"], {"commas_likely": True}, 1.234),
        (["1,234", "17"], {}, np.nan),
        (["1.234", "987"], {}, np.nan),
        (["12.345", "1.234", "87"], {}, np.nan),
        (["12.345", "7"], {}, np.nan),
        (["1.125", "2", "0"], {}, 1.125),
        (["981.234", "1.212.345"], {}, 981234),
        (["1,234", "0.5"], {}, np.nan),
        (["1.234", "0,5"], {}, np.nan),
        (["1.234", "17"], {"commas_likely": True}, np.nan),
        (["1,234", "0,5", "2,345.6"], {}, np.nan),
    ],
)
def test_a_doubtful_mark_is_settled_by_its_neighbours_or_refused(texts, options, first):
    np.testing.assert_equal(read_numbers(texts, **options)[0], first)


def test_an_ambiguous_number_is_shown_both_ways():
    with pytest.raises(ValueError, match=r"'1,234' could be 1\.234 or 1234"):
        parse_number("1,234")


def test_ranges():
    assert {parse_range(text) for text in ("5-9", "05 \u2013 09", "5\u22129", "5 to 9", "'5-9")} == {(5, 9)}
    assert {parse_range(text) for text in ("85+", "85 +", "85 and over")} == {(85, None)}
    assert {parse_range(text) for text in ("<1", "Under 1", "under 1 year", "0 years")} == {(0, 0)}
    assert {parse_range(text) for text in ("85+ years", "85 years and over", "\u226585", "85 plus")} == {(85, None)}
    assert (parse_range("1-4 years"), parse_range("1-4 months"), parse_range("1-4 months", "month")) == (
        (1, 4),
        None,
        (1, 4),
    )
    assert {parse_range(text) for text in ("7", "7.0", "7,00")} == {(7, 7)}
    assert {parse_range(text) for text in ("7.5", "5-", "-5", "05-Sep", "5-9-2024", "45540")} == {None}


def test_what_spreadsheets_make_of_ranges():
    assert all(map(looks_like_date, ["05-Sep", "Oct-14", "5. Mai", "01-avr", "09/05/2024", "2024-05-09 00:00:00"]))
    assert not any(map(looks_like_date, ["5-9", "Total", "5 years", "0.5"]))
