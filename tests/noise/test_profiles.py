import pytest

from valipop_core.errors import InputError, ValipopError
from valipop_core.noise.kinds import ERRORS
from valipop_core.noise.profile_files import profile_of


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def from_text(text, encoding="utf-8"):
        (tmp_path / "p.yaml").write_text(text, encoding)
        return profile_of("p.yaml")

    return from_text


@pytest.mark.parametrize(("level", "multiple"), [("light", 0.5), ("heavy", 2)])
def test_the_levels_are_multiples_of_historical(level, multiple):
    for field in ERRORS:
        usual = profile_of("historical").rates(field)
        assert any(usual.values())
        assert profile_of(level).rates(field) == {error: multiple * rate for error, rate in usual.items()}
    assert profile_of("none") is None


def test_the_most_particular_rate_wins(read):
    profile = read(
        "based_on: historical\ntimes: 0\nage: {blank: 0.1, heaping: 0.05}\ndeath/age: {blank: 0.2}\n"
        "columns:\n  Age at death: {blank: 0.3}\n  marriage/age of bride: {blank: 0.4}\n"
    )
    places = [("marriage", "age of groom"), ("death", "agey"), ("death", "age at death"), ("marriage", "age of bride")]
    assert [profile.rates("age", *place)["blank"] for place in places] == [0.1, 0.2, 0.3, 0.4]
    assert profile.rates("age", "death", "Age at Death") == dict.fromkeys(ERRORS["age"], 0) | {
        "blank": 0.3,
        "heaping": 0.05,
    }


@pytest.mark.parametrize("rate", ["0.05", "5%", "5 %", "0,05", "'0.05'", "5e-2"])
def test_a_profile_as_people_type_it(read, rate):
    profile = read(f"Surname:\r\n\tFirst letter: {rate}  # mine\r\n", "utf-16")
    assert profile.rates("surname")["first_letter"] == pytest.approx(0.05)
    assert not any(profile.rates("forename").values())


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("surnames:\n  blank: 0.1", "line 1: 'surnames' is no key. The nearest is surname."),
        ("surname:\n  speling: 0.1", "line 2: 'speling' is no error of surname. The nearest is spelling."),
        ("age:\n  nickname: 0.1", "line 2: 'nickname' is no error of age."),
        ("age:\n  blank: 5", "line 2: blank is '5', but it should be a share from 0 to 1"),
        ("age:\n  blank: -0.1", "line 2: blank is '-0.1'"),
        ("age:\n  blank: .nan", "line 2: blank is '.nan'"),
        ("age:\n  blank:", "line 2: blank is empty"),
        ("age:\n  blank: [0.1]", "line 2: blank is a list"),
        ("age: 0.1", "line 1: age is '0.1', but it should have indented lines below it"),
        ("age:\n  blank: 0.1\n  blank: 0.2", "line 3: blank is already set on line 2."),
        ("\nage:\n  blank: 0.6\n  heaping: 0.6", "line 2: the rates of age add up to 1.2"),
        ("age: {blank: 0.6}\ndeath/age: {heaping: 0.6}", "line 2: the rates of age add up to 1.2"),
        ("age: {blank: 0.6}\ncolumns:\n  agey: {heaping: 0.6}", "line 3: the rates of agey add up to 1.2"),
        ("based_on: heavy\ntimes: 3", "line 2: the rates of age add up to"),
        ("based_on: iowa", "line 1: based_on is 'iowa', but it should be one of none, light"),
        ("times: 2", "line 1: times multiplies the rates of based_on, which is missing."),
        ("columns:\n  ID: {blank: 0.1}", "line 2: 'ID' is no column that takes errors."),
        (
            "columns:\n  adress: {blank: 0.1}",
            "line 2: 'adress' is no column that takes errors. The nearest is address.",
        ),
        ("age:\n  blank: 0.1\n heaping: 0.1", "line 3: ' heaping: 0.1' is not valid YAML"),
        ("- age", "line 1: a profile has lines such as"),
    ],
)
def test_a_bad_profile_gets_its_line_and_cause(read, text, fault):
    with pytest.raises(InputError) as raised:
        read(text)
    assert f"p.yaml, {fault}" in str(raised.value)


def test_all_faults_come_at_once_and_a_missing_file_lists_the_levels(read):
    with pytest.raises(InputError) as raised:
        read("age:\n  blank: x\nplace:\n  lost: 0.1\n")
    assert [fault.line for fault in raised.value.faults] == [2, 4]
    with pytest.raises(ValipopError, match="'historic', which is neither a file nor one of none, light"):
        profile_of("historic")


@pytest.mark.parametrize("rates", ["{blank: 0,04, spelling: 0,1}", "{blank: 4,0%,spelling: 10%}"])
def test_a_decimal_comma_between_braces_is_no_separator(read, rates):
    found = read(f"surname: {rates}").rates("surname", "birth")
    assert (found["blank"], found["spelling"]) == pytest.approx((0.04, 0.1))
