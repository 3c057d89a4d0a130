"""Bad input, through the commands: every fault at once, no traceback, and limits that hold in little memory."""

import gzip
import os
import resource
import subprocess
import sys

import pytest

from tests.inputs.support import with_one_file_each
from tests.support.commands import valipop
from tests.support.paths import EXAMPLE, PROJECT
from tests.support.streets import with_streets
from valipop_core import limits
from valipop_core.inputs import properties as props

CONFIG = PROJECT / "config/config.yaml"
ASCII_ONLY = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def first_file(prop, inputs):
    return props.files_of(prop, inputs)[0]


def replace_in(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


def refused_within_2_gib(*arguments, cwd, limit=2**31):
    done = subprocess.run(
        [sys.executable, "-m", "valipop_core", *map(str, arguments)],
        cwd=cwd,
        # Each thread of a numerical library reserves address space, which would tie this test to the number of cores.
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == 1 and "Traceback" not in done.stdout, done.stdout
    return done.stdout


def test_every_fault_is_listed_at_once_also_in_an_ascii_locale(inputs):
    with_streets(inputs)
    replace_in(first_file(props.MALE_LIFETABLE, inputs), "\n5-9\t", "\n05-Sep\t")
    replace_in(first_file(props.FEMALE_LIFETABLE, inputs), "\n0\t0.", "\n0\t150.")
    replace_in(first_file(props.ORDERED_BIRTH, inputs), "\n20-24\t", "\n21-25\t")
    replace_in(first_file(props.MIGRANT_SURNAME, inputs), "Müller\t", "Müller\t\t")
    first_file(props.SEPARATION, inputs).write_bytes(b"PK\3\4")
    os.truncate(first_file(props.PARTNERING, inputs), 300)
    os.truncate(first_file(props.GEOGRAPHY, inputs), 300)
    first_file(props.MARRIAGE, inputs).with_name("copy.txt").write_bytes(
        first_file(props.MARRIAGE, inputs).read_bytes()
    )
    (inputs / props.STRUCTURE.folder).mkdir(parents=True, exist_ok=True)
    (inputs / props.STRUCTURE.folder / "a.csv").write_text("age_start,age_end,sex,year_start,value\n0,5,F,1900,-1\n")

    done = valipop("check", inputs, **ASCII_ONLY)
    assert done.returncode == 1
    for prop, words in (
        (props.MALE_LIFETABLE, "turned it into a date"),
        (props.FEMALE_LIFETABLE, "per thousand"),
        (props.ORDERED_BIRTH, "so 20 has no rate"),
        (props.ORDERED_BIRTH, "25-29 overlap 21-25"),
        (props.MIGRANT_SURNAME, r"'M\xfcller' has 2 values"),
        (props.SEPARATION, "not a workbook that can be read"),
        (props.PARTNERING, "cut off"),
        (props.GEOGRAPHY, "cut off"),
        (props.MARRIAGE, "YEAR 1860 stands here and in"),
        (props.STRUCTURE, "negative"),
    ):
        assert any(line.startswith(prop.folder) and words in line for line in done.stdout.splitlines()), words


def test_a_limit_on_memory_that_is_too_low_for_any_run_is_named_at_once(tmp_path):
    (said,) = refused_within_2_gib("run", CONFIG, cwd=tmp_path, limit=600_000_000).splitlines()
    assert said.startswith("Error: `ulimit -v` allows each process only 600 MB") and not list(tmp_path.iterdir())


def test_inputs_past_the_limits(inputs, tmp_path):
    with_one_file_each(with_streets(inputs))
    os.truncate(first_file(props.SURNAME, inputs), 10**10)  # Sparse, so it takes no disk.
    first_file(props.MALE_FORENAME, inputs).write_bytes(gzip.compress(b"a" * limits.MEGABYTE) * 3000)
    first_file(props.FEMALE_FORENAME, inputs).write_text("DATA\n" + "\n" * limits.MAX_LINES)
    first_file(props.MALE_CAUSE, inputs).write_text("DATA\n0+" + "\t0" * limits.MAX_CELLS)
    first_file(props.GEOGRAPHY, inputs).write_text("[" * 10**6)
    said = refused_within_2_gib("check", inputs, cwd=tmp_path)
    assert said.count("larger than the limit of 200 MB") == 2
    assert "more lines than the limit" in said and "more cells than the limit" in said and "nested deeper" in said
    said = refused_within_2_gib("run", CONFIG, f"var_data_files={inputs}", cwd=tmp_path)
    assert all(words in said for words in ("larger than", "more lines", "more cells")) and "Running" not in said


@pytest.mark.parametrize(
    ("addition", "words"),
    [
        ("#" * limits.MAX_CONFIG_BYTES, "larger than the limit of 0.1 MB"),
        ("log_level: " + "[" * 50_000, "nested deeper than the limit of 100"),
        (f"sweep: {{seed: {list(range(999))}, t0_pop_size: {list(range(1, 999))}}}", "the limit is 10,000"),
        ("a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}x]\n" for i in range(30)), "unknown key"),
    ],
    ids=["size", "nesting", "sweep", "aliases"],
)
def test_configs_past_the_limits(tmp_path, addition, words):
    (tmp_path / "config").write_text(CONFIG.read_text("utf-8") + addition, "utf-8")
    assert words in refused_within_2_gib("run", "config", cwd=tmp_path)


@pytest.mark.parametrize(
    ("inputs", "results", "words"),
    [
        ("my\\inputs", "results", "var_data_files is 'my\\\\inputs', but there is no such folder"),
        (EXAMPLE, "notes.txt/results", "results_save_location is 'notes.txt/results', but "),
    ],
)
def test_a_bad_folder_names_its_key(tmp_path, inputs, results, words):
    (tmp_path / "notes.txt").touch()
    done = valipop("run", CONFIG, f"var_data_files={inputs}", f"results_save_location={results}", cwd=tmp_path)
    assert done.returncode == 1 and words in done.stdout
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]


def test_millions_of_short_rows_are_refused_by_their_number_and_not_for_want_of_memory(inputs, tmp_path):
    first_file(props.GEOGRAPHY, inputs).write_text("name,lat,lon\n" + "a,1,1\n" * 3_000_000)
    first_file(props.CLASSES, inputs).write_text("occupation,class\n" + "a\n" * 4_000_000)
    said = refused_within_2_gib("check", inputs, cwd=tmp_path)
    assert "too many parishes, and the limit is" in said and "too many occupations, and the limit is" in said
