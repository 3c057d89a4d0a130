import errno
import shlex
from itertools import count
from pathlib import Path

import pytest

from tests.importers import support
from tests.importers.support import edit, run_import, snapshot
from tests.support.commands import valipop
from valipop_core.config.reading import read_settings
from valipop_core.errors import ValipopError
from valipop_core.importers.conversion import Conversion
from valipop_core.importers.install import install


@pytest.fixture
def source(tmp_path):
    return support.write_wpp(tmp_path / "wpp")


def test_an_import_tells_what_it_did_and_what_to_run(tmp_path, source):
    valipop("init", "my country", cwd=tmp_path)
    done = valipop("import", "wpp", source, "--country", "Ruritania", "--into", "my country/inputs", cwd=tmp_path)
    replaced, rest = done.stdout.split("still hold the example's")
    for folder in ("death/males/lifetable", "birth/ordered_birth", "birth/ratio_birth", "population/structure"):
        assert folder in replaced and folder not in rest
    for folder in ("relationships/partnering", "birth/multiple_birth", "annotations/surname"):
        assert folder in rest and folder not in replaced
    assert "my country/inputs/replaced/1" in replaced

    _, _, config, *overrides = shlex.split(done.stdout.splitlines()[-1])
    settings = read_settings(tmp_path / config, overrides)
    assert (settings.initial_population, settings.tS.year, settings.tE.year) == ("structure", 1950, 1960)


def test_a_users_own_table_is_not_called_the_examples(inputs, tmp_path, capsys):
    edit(inputs / "birth/multiple_birth/all.txt", "YEAR", "# Mine\nYEAR")
    run_import("hfd", support.write_fertility(tmp_path), into=inputs)
    assert "multiple_birth" not in capsys.readouterr().out


def test_replaced_files_are_kept_and_other_files_stay(inputs, tmp_path):
    before, folder = snapshot(inputs), "birth/ordered_birth"
    first = snapshot(inputs / folder)
    run_import("hfd", support.write_fertility(tmp_path), into=inputs)
    second = snapshot(inputs / folder)
    for _ in range(2):
        run_import("hfd", support.write_fertility(tmp_path, [2000]), into=inputs)
    assert [snapshot(backup / folder) for backup in sorted((inputs / "replaced").iterdir())] == [first, second]
    assert list(snapshot(inputs / folder)) == [Path("2000.txt")]
    changed = {path for path, _ in before.items() ^ snapshot(inputs).items()}
    assert all(any(map(path.is_relative_to, (folder, "birth/season", "replaced"))) for path in changed)


def test_a_fault_in_the_last_file_changes_nothing(inputs, source):
    edit(source / "popM.txt", "2\tRuritania\t0-4\t110.25", "2\tRuritania\t0-4\tmany")
    before = snapshot(inputs)
    done = valipop("import", "wpp", source, "--country", "Ruritania", "--into", inputs)
    assert (done.returncode, snapshot(inputs)) == (1, before)
    assert "popM.txt, line 23: 'many' is not a number" in done.stdout


@pytest.mark.parametrize("method", ["rename", "mkdir", "write_bytes"])
@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "No space left"), KeyboardInterrupt()], ids=["full", "ctrl-c"])
def test_a_failure_at_any_step_of_writing_changes_nothing(tmp_path, monkeypatch, method, error):
    (tmp_path / "a/old").mkdir(parents=True)
    (tmp_path / "a/old/mine.txt").write_text("mine")
    before, real = snapshot(tmp_path), getattr(Path, method)
    conversion = Conversion(files={"a/old": {"x.txt": "x"}, "b/new": {"y.txt": "y"}})
    for failing in count():
        calls = count()

        def fail_once(*arguments, calls=calls, failing=failing, **options):
            if next(calls) == failing:
                raise error
            return real(*arguments, **options)

        monkeypatch.setattr(Path, method, fail_once)
        try:
            install(conversion, tmp_path)
            break
        except (ValipopError, KeyboardInterrupt):
            assert snapshot(tmp_path) == before
    assert failing >= 2 and (tmp_path / "b/new/y.txt").exists()


def test_tables_that_a_run_would_refuse_are_not_installed(tmp_path):
    with pytest.raises(ValipopError, match="A run would refuse"):
        install(Conversion(files={"birth/ratio_birth": {"all.txt": "DATA\n1950\t105\n"}}), tmp_path / "new/inputs")
    assert not snapshot(tmp_path)


@pytest.mark.parametrize("publisher", ["wpp", "hmd", "hfd", "names", "lifetable", "fertility"])
@pytest.mark.parametrize("content", [None, b"", b"PK\x03\x04", b"<html>Log in</html>", b"\xff\x00\x01", b"Year Age\n"])
def test_a_file_that_is_no_table_is_refused(tmp_path, publisher, content):
    if content is not None:
        (tmp_path / "sexRatio.txt").write_bytes(content)
    with pytest.raises(ValipopError, match=r"(?s)sexRatio.txt.*Nothing was changed"):
        run_import(publisher, tmp_path / "sexRatio.txt", into=tmp_path / "inputs")
    assert not (tmp_path / "inputs").exists()


def test_the_folder_above_an_input_set_is_not_taken_for_one(inputs, source):
    with pytest.raises(ValipopError, match=r"Did you mean --into .*inputs"):
        run_import("wpp", source, into=inputs.parent)
