import logging
import re
from argparse import Namespace

import numpy as np
import pandas as pd
import pytest

from tests.noise.pairs import IOWA, figures, rough_pairs
from tests.support.commands import valipop
from tests.support.paths import needs_shared
from tests.support.resaving import workbook
from valipop_core.cli.calibrate import execute
from valipop_core.errors import ValipopError
from valipop_core.inputs.customs import british
from valipop_core.log import log
from valipop_core.noise.calibration import calibrate
from valipop_core.noise.pairs import TruePairs, read_pairs
from valipop_core.noise.profile_files import built_in, read_profile

HEADER = "surname_a,surname_b,birth_year_a,birth_year_b\n"


@pytest.fixture
def learn(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(log, "handlers", [caplog.handler])
    caplog.set_level(logging.INFO, log.name)

    def from_content(content, sheet=None, columns=()):
        (tmp_path / "pairs").write_bytes(content if isinstance(content, bytes) else content.encode())
        execute(Namespace(pairs=tmp_path / "pairs", output=tmp_path / "p.yaml", sheet=sheet, columns=columns))
        return read_profile(tmp_path / "p.yaml")

    return from_content


def test_the_command_prints_both_figures_and_keeps_no_name(tmp_path):
    pairs = rough_pairs(2000)
    pairs.to_csv(tmp_path / "secret.csv", index=False)
    done = valipop("calibrate", "secret.csv", "--output", "p.yaml", cwd=tmp_path)
    assert done.returncode == 0 and "Warning" not in done.stdout
    printed = re.findall(r"  differ +([\d.]+) +([\d.]+)", done.stdout)
    for field, (real, fitted) in zip(("forename", "surname"), printed, strict=True):
        assert real == f"{figures(pairs)[field, 'differ']:.1f}" and abs(float(fitted) - float(real)) < 1
    words = set(re.findall(r"[a-z]{4,}", (tmp_path / "p.yaml").read_text().lower() + done.stdout.lower()))
    assert not words & {*pairs.filter(like="name").to_numpy().ravel()}
    assert "secret" not in words


@needs_shared
def test_historical_is_what_the_iowa_pairs_give():
    learnt, _ = calibrate(read_pairs(IOWA), built_in("historical"), british())
    for field in ("forename", "surname", "age"):
        assert learnt[field].rates == pytest.approx(built_in("historical").rates(field), abs=0.001), field


def test_how_the_pairs_were_saved_makes_no_difference(learn):
    pairs = rough_pairs(200).drop(columns=["forename_a", "forename_b"])
    plain = learn(pairs.to_csv(index=False))
    assert plain.rates("forename") == built_in("historical").rates("forename")
    assert plain.rates("surname") != built_in("historical").rates("surname")
    edited = pairs.assign(surname_a=pairs["surname_a"].str.upper(), birth_year_b=pairs["birth_year_b"] * 1.0)
    edited = edited.iloc[::-1, ::-1].rename(columns=lambda name: name.replace("_", " ").title())
    assert learn(("Linked by eye\n\n" + edited.to_csv(sep=";", decimal=",")).encode("utf-16")) == plain
    assert learn(workbook("xlsx", Notes="x\ty", Pairs=pairs.to_csv(sep="\t", index=False)), "Pairs") == plain


def test_pairs_that_agree_give_no_errors_and_gaps_give_blanks(learn, caplog):
    profile = learn(HEADER + 81 * "Null,null,1850,1850-03-01\n" + 10 * "NA,Berg,,1850\n" + 9 * "Berg,?,1850,NA\n")
    # Both sides are known in 81% of pairs, so each is in 90%.
    for field in ("surname", "age"):
        rates = profile.rates(field)
        assert rates.pop("blank") == pytest.approx(0.1, abs=0.003) and sum(rates.values()) < 0.001
    assert "Surnames: 81 pairs are too few" in caplog.text and "these count as missing: 'NA'" in caplog.text


@pytest.mark.parametrize("spread", [0.5, 1, 3, 6])
def test_birth_years_are_fitted_however_widely_they_spread(spread):
    gaps = np.random.default_rng(1).normal(0, spread, 4000).round()
    pairs = TruePairs({}, (np.full(len(gaps), 1850.0), 1850 + gaps))
    learnt, _ = calibrate(pairs, built_in("historical"), british())
    fitted = {compared.figure.trait: compared.fitted for compared in learnt["age"].figures}
    assert (fitted["same"], fitted["three_or_more"]) == pytest.approx(
        ((gaps == 0).mean(), (abs(gaps) >= 3).mean()), abs=0.05
    )


def test_a_figure_that_no_profile_can_give_is_warned_of(learn, caplog):
    learn(pd.DataFrame({"birth_year_a": 600 * [1850], "birth_year_b": 1851}).to_csv(index=False))
    assert "no mix of the known errors gives 100% for '1 apart'" in caplog.text


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("name,year\nBerg,1850\n", "there is no header with any of the columns forename_a and forename_b"),
        ("surname_a,forename_a,forename_b\nBerg,Ole,Ola\n", "line 1: the surname needs a column for each side"),
        (HEADER + "Berg,Berg,1850,1850\nVik,Vik,abt 1850,1850\n", "line 3: in birth_year_a, 'abt 1850' is not a year"),
        (HEADER + "Berg,Berg,34,44\n", "line 2: in birth_year_a, '34' is not a year"),
        (HEADER + "17,17,1850,1850\n", "line 2: surname_a should hold names"),
        (HEADER + "Berg,,1850,\n", "no row has a name or a birth year on both sides"),
        ("forename,surname\nOle,Berg\nOla,Berg\n", "no column puts two of them in a cluster"),
        ("surname,cluster\n" + 2001 * "Berg,1\n", "more than the limit of 2,000,000"),
        ("surname,cluster,person_id\nBerg,1,1\nBerg,1,2\nVik,2,2\n", "give different clusters"),
        ("surname_a,surname_b,match,label\nBerg,Berg,1,0\n", "disagree on which rows are matches"),
        ("surname_a,surname_b,match\nBerg,Berg,maybe\n", "line 2: in 'match', 'maybe' is neither yes nor no"),
        ("surname_a,surname_b,match\nBerg,Vik,0\n", "no row is a match"),
        (HEADER, "line 1: there are no rows"),
    ],
)
def test_bad_pairs_are_refused(learn, tmp_path, content, fault):
    with pytest.raises(ValipopError, match=fault):
        learn(content)
    assert not (tmp_path / "p.yaml").exists()


def test_another_file_is_not_overwritten(learn, tmp_path):
    (tmp_path / "p.yaml").write_text("seed: 1\n")
    with pytest.raises(ValipopError, match="already exists"):
        learn(HEADER + "Berg,Berg,1850,1850\n")
    assert (tmp_path / "p.yaml").read_text() == "seed: 1\n"
