"""Errors in records, beside those of real transcripts."""

import tempfile
from collections import Counter
from pathlib import Path

import pandas as pd
from common import Commands
from jellyfish import soundex
from rapidfuzz.distance import OSA

from tests.noise.pairs import POINTS_ALLOWED, after_calibration, figures, iowa_halves, rough_pairs
from valipop_core.validation.realism.errors import HEAPING

GAPS = ("", "-", "N K")
LETTERS_TO_AN_EDIT = 4


def error_in(text: str, commoner: str) -> str | None:
    edits = OSA.distance(text, commoner)
    if edits > 2 or LETTERS_TO_AN_EDIT * edits >= len(text) or text[0] != commoner[0]:
        return None
    if text.replace(" ", "") == commoner.replace(" ", ""):
        return "spacing"
    if list(map(soundex, text.split())) == list(map(soundex, commoner.split())):
        return "spelling" if edits == 1 else "respelling"
    # Two edits and another sound mostly make another word, as with miner and mariner.
    return "misreading" if edits == 1 else None


def misspelt(column: pd.Series) -> dict[str, float]:
    counts = column[~column.isin(GAPS)].str.lower().value_counts()
    texts, errors = list(counts.index), Counter[str]()
    for rank, text in enumerate(texts):
        if error := next(filter(None, (error_in(text, commoner) for commoner in texts[:rank])), None):
            errors[error] += int(counts[text])
    return {error: round(count / int(counts.sum()), 3) for error, count in errors.items()}


def sources(transcript: Path) -> None:
    """The rates of `historical` that come from a FreeCEN transcript.

    A birthplace or an occupation counts as misspelt if a commoner one is within an edit or two of it.
    """
    census = pd.read_csv(transcript, keep_default_na=False)
    ages = census["age"].where(census["age_unit"] == "y", 0)
    working_men = census[(census["sex"] == "M") & ages.between(20, 60)]
    whipple = HEAPING.of(census.assign(age=ages))
    assert whipple, "The transcript has too few adults."
    print("place:", misspelt(census["birth_place"]), f"blank {census['birth_place'].isin(GAPS).mean():.3f}")
    print("occupation:", misspelt(census["occupation"]), f"blank {working_men['occupation'].isin(GAPS).mean():.3f}")
    # Of the four ages in five that are not round, the share `heaping` become so.
    print(f"age: Whipple's index {whipple:.1f}, heaping {(whipple - 100) / 400:.3f}")


def fit() -> None:
    """Whether a learnt profile gives the disagreement of pairs that it never saw."""
    for name, (seen, unseen) in {"Iowa": iowa_halves(), "Rough": (rough_pairs(2160, 1), rough_pairs(2160, 2))}.items():
        with tempfile.TemporaryDirectory() as folder:
            ours = after_calibration(seen, Path(folder))
        print(f"{f'{name}, %':28}{'Learnt from':>12}{'Other half':>12}{f'Ours ({len(ours):,})':>14}{'Allowed':>9}")
        columns = [figures(pairs) for pairs in (seen, unseen, ours)]
        for key in columns[0]:
            learnt, real, made = (column[key] for column in columns)
            mark = "" if abs(made - real) <= POINTS_ALLOWED[key[1]] else "  MISSED"
            print(f"  {', '.join(key):26}{learnt:12.1f}{real:12.1f}{made:14.1f}{POINTS_ALLOWED[key[1]]:9}{mark}")


if __name__ == "__main__":
    commands = Commands(__doc__)
    commands.add(sources).add_argument("transcript", type=Path)
    commands.add(fit)
    commands.run()
