import gzip

import pytest

from valipop_core.errors import InputError
from valipop_core.log import log
from valipop_core.reading.text import read_json_text, read_lines, read_text, users_files

WESTERN = "Müller\nÞórður\nConceição\nO\u2019Neil\nPäätalo\nŠimek\n«Zoë»\nà\n5\u20139\xa0%\nGrößer\nCœur"


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        (tmp_path / "file").write_bytes(content)
        return tmp_path / "file"

    return saved


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_every_encoding_and_line_ending_gives_the_same_lines(saved, encoding, ending):
    assert read_lines(saved(WESTERN.replace("\n", ending).encode(encoding)), "f") == WESTERN.split("\n")


def test_windows_1252_is_never_assumed_silently(saved, caplog, monkeypatch):
    monkeypatch.setattr(log, "propagate", True)
    read_text(saved("Ross\nDvořák".encode("cp1250")), "f")
    assert "f, line 2: read in the encoding Windows-1252, which gives 'Dvoøák'" in caplog.text


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Иванов", "cp1251"),
        ("Ян", "koi8-r"),
        ("Νίκος", "cp1253"),
        ("李", "gbk"),
        ("王", "gbk"),
        ("佐藤", "cp932"),
        ("김", "cp949"),
        ("Wałęsa", "cp1250"),
        ("Michał", "cp1250"),
        ("Bąk", "cp1250"),
        ("Müller", "mac-roman"),
        ("René", "mac-roman"),
        ("Müller", "cp850"),
    ],
)
def test_another_code_page_is_refused(saved, name, encoding):
    with pytest.raises(InputError, match=r"f, line 2: .*Save the file in UTF-8"):
        read_text(saved(f"Ross\n{name}\t1\n".encode(encoding)), "f")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Zoë\n".encode() + "Zoë\n".encode("cp1252"), "line 2: this line is not in the encoding of the lines above"),
        ("Zoë\n".encode("cp1252") + "Zoë\n".encode(), "line 1: the file mixes encodings"),
        ("a\nZoë Zoë".encode()[:-1], "line 2: the file ends in the middle of a letter"),
        ("a\nb".encode("utf-16")[:-1], "line 2: the file ends in the middle of a letter"),
        (b"a\r\nb\0\0\0\0", "line 2: there is a zero byte"),
        (b" \n", "the file is empty"),
        (b"PK\x03\x04\x14\0", "a workbook"),
        (b"\xd0\xcf\x11\xe0\xa1", "another Office file"),
        (b"{\\rtf1 DATA}", "rich text"),
        (b"\n<!DOCTYPE html><title>Log in</title>", "a web page"),
        (gzip.compress(b"abc" * 100, mtime=0)[:-9], "damaged or cut off"),
    ],
)
def test_damage_is_named(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_text(saved(content), "f")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_counts_the_unpacked_bytes(saved, pack):
    assert read_text(saved(pack(b"a" * 1000)), "f", limit=1000) == "a" * 1000
    with pytest.raises(InputError, match=r"larger than the limit of 0\.001 MB"):
        read_text(saved(pack(b"a" * 1001)), "f", limit=1000)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[{"a": 1},\n{"a": "b', "line 2: the JSON stops before its end"),
        ('[{"a": 1},\n{"a" 2}]', "line 2: this is not valid JSON at '2}]'"),
        ("[" * 100_000, "nested deeper than the limit"),
        ("1" * 5000, "not valid JSON"),
    ],
    ids=["cut", "syntax", "deep", "long"],
)
def test_faults_in_json(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_json_text(saved(text.encode()), "f", 10**6)


def test_what_systems_leave_in_folders_is_ignored(tmp_path):
    strays = [".DS_Store", "._a.txt", "Thumbs.db", "Desktop.ini", "~$a.xlsx", ".~lock.a.csv#", "a.txt~", "a.BAK", "#a#"]
    for name in [*strays, "a.txt:Zone.Identifier", "Icon\r", "a.txt", "old"]:
        (tmp_path / name).touch()
    (tmp_path / "folder").mkdir()
    (tmp_path / "broken").symlink_to(tmp_path / "gone")
    assert [path.name for path in users_files(tmp_path)] == ["a.txt", "broken", "old"]


def test_footnote_marks_in_windows_1252(saved):
    text = "NRS¹ Scotland¹ m³ km³ 1901³ Müller"
    assert read_text(saved(text.encode("cp1252")), "f") == text
