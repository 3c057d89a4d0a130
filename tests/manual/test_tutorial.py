"""The commands and Python of the tutorial and the README, run as they stand on the page."""

import contextlib
import io
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.importers import support
from tests.support.paths import PROJECT, SHARED, needs_shared
from valipop_core import open_run

_PARTS = re.split(r"(?m)^## (.*)\n", (PROJECT / "docs/tutorial.md").read_text("utf-8"))
SECTIONS = {
    title: re.findall(r"(?ms)^```(\w+)\n(.*?)^```", text)
    for title, text in zip(_PARTS[1::2], _PARTS[2::2], strict=True)
}
FIRST_RUN = ["Make a population", "Look at the people"]
NEW_RATE, COUNTRY, LINKER = "Change a rate", "Simulate a real country", "Score a linker"
TWIN = "Make a twin of your district"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


def follow(titles):
    """Each line of output on the page, with its figures, must be in what the block before it printed.

    Returns Python's variables. All the outdated lines are reported together, since following the page is slow.
    """
    variables, printed, outdated = {}, "", []
    for title in titles:
        for language, block in SECTIONS[title]:
            if language == "text":
                lines = block.replace("...\n", "").splitlines()
                outdated += [f"{line}\nis not in:\n{printed}" for line in lines if words(line) not in words(printed)]
            else:
                printed = in_shell(block) if language == "sh" else in_python(block, variables)
    assert not outdated, "\n".join(outdated)
    return variables


def words(text):
    return f" {' '.join(text.split())} "


def in_shell(commands):
    done = subprocess.run(["sh", "-ec", commands], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    # Only `validate` gives its verdict as an exit code.
    assert done.returncode == commands.startswith("valipop validate"), done.stdout
    return done.stdout


def in_python(code, variables):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, variables)
    return printed.getvalue()


def test_no_section_goes_untested():
    """But the set-up, which `make test` has itself just done."""
    assert [title for title in SECTIONS if SECTIONS[title]] == ["Set up", *FIRST_RUN, NEW_RATE, COUNTRY, TWIN, LINKER]


@pytest.mark.slow
def test_from_nothing_to_a_changed_rate_and_a_linkage_score():
    made = follow([*FIRST_RUN, NEW_RATE, LINKER])
    # The example's table gives at most 1.9% at any age, and the tutorial's 4% or 6%.
    assert made["multiple_share"](made["first"]) < 0.019 and 0.04 < made["multiple_share"](made["twins"]) < 0.06
    # The page says that exact matching misses most pairs of noisy records.
    assert made["run"].score("birth_death", made["link"](made["run"])).recall < 0.5


@pytest.mark.slow
def test_a_country(tmp_path, monkeypatch):
    monkeypatch.setattr(support, "COUNTRIES", {"1": "Sweden", "2": "Kenya"})
    (tmp_path / "wpp2019").mkdir()
    for path in support.write_wpp(tmp_path / "wpp2019/data").glob("pop?.txt"):
        # The writer's pyramid of 1955 is flat, which only a flood of immigrants could bring about, so it is dropped.
        path.write_text(re.sub(r"(?m)\t[^\t\n]*$", "", path.read_text("utf-8")), "utf-8")
    assert len(follow([COUNTRY])["kin"])


@pytest.mark.slow
@needs_shared
def test_a_twin_that_a_forest_can_hardly_tell_from_its_district():
    Path("census.csv").symlink_to(SHARED / "census/freecen_1851_cornwall.csv")
    Path("places.csv").symlink_to(SHARED / "places/cornwall.csv")
    follow([TWIN])
    assert open_run("results/victorian/twin").summary["verdict"] == "pass"
    forest = in_shell(f"python {shlex.quote(str(PROJECT / 'benchmarks/twin.py'))} results/victorian/twin census.csv")
    assert float(re.search(r"AUC ([\d.]+)", forest)[1]) <= 0.7


def test_the_readme_s_python():
    (code,) = re.findall(r"(?ms)^```python\n(.*?)^```", (PROJECT / "README.md").read_text("utf-8"))
    assert in_python(code, {}).endswith("\npass\n")
