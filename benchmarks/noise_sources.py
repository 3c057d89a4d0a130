"""The rates of `historical` that come from a census transcript. Usage: python THIS_FILE FREECEN_CSV

A birthplace or an occupation counts as misspelt if a commoner one is within an edit or two of it.
"""

import sys
from collections import Counter

import pandas as pd
from jellyfish import soundex
from rapidfuzz.distance import OSA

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


census = pd.read_csv(sys.argv[1], keep_default_na=False)
ages = census["age"].where(census["age_unit"] == "y", 0)
working_men = census[(census["sex"] == "M") & ages.between(20, 60)]
whipple = 500 * (ages[ages.between(23, 62)] % 5 == 0).mean()
print("place:", misspelt(census["birth_place"]), f"blank {census['birth_place'].isin(GAPS).mean():.3f}")
print("occupation:", misspelt(census["occupation"]), f"blank {working_men['occupation'].isin(GAPS).mean():.3f}")
# Of the four ages in five that are not round, the share `heaping` become so.
print(f"age: Whipple's index {whipple:.1f}, heaping {(whipple - 100) / 400:.3f}")
