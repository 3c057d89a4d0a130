"""Reads a transcript, and says what it made of it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from valipop_core.errors import quoted, refusal
from valipop_core.limits import FIRST_YEAR, LAST_YEAR
from valipop_core.reading.sheets import Sheet, keyword
from valipop_core.transcripts.ages import age_in
from valipop_core.transcripts.columns import HEADINGS, read_census_table
from valipop_core.transcripts.households import household_numbers, in_institutions
from valipop_core.transcripts.names import split_names, tidy_forenames, tidy_surnames
from valipop_core.transcripts.places import tidy_places
from valipop_core.transcripts.relations import INMATE, relation_of, sex_of
from valipop_core.transcripts.titles import tidy_titles

COLUMNS = [
    *("household_id", "address", "forename", "surname", "relation", "condition"),
    *("sex", "age", "occupation", "birthplace", "parish"),
]
FEWEST_PEOPLE = 50

_NOTHING = r"(?i)[\W_]*|n\W*k\W*|n/?a|unk(nown)?|not known|unreadable|illegible|#.*"
_DITTO = '(?i)do[.]?|ditto|"|\u201d|,,'
_SEXES = {"M": "m|male|man|boy", "F": "f|female|woman|girl"}
_CONDITIONS = {"married": "m|mar+(ie)?d?", "single": "u|s|un(m.*)?|single|bach.*|spin.*|nevermarried", "widowed": "w.*"}
_AGE_OF_CONSENT = 16


@dataclass(frozen=True)
class RealCensus:
    """The private households of one census."""

    path: Path
    year: int
    people: pd.DataFrame
    """With COLUMNS, which are a run's, by household with the head first. What is not known is missing."""
    notes: list[str]


def read_transcript(
    path: Path,
    places: Sequence[str] = (),
    columns: Sequence[str] = (),
    sheet: str | None = None,
    year: int | None = None,
) -> RealCensus:
    """`places` are the names of parishes, whose spellings prevail. `columns` are the options `--columns`."""
    table, roles = read_census_table(path, sheet, columns)
    notes = [_columns_read(table, roles)]
    lines = _cells(table, roles, notes)
    year, lines = _of_one_year(table, lines, year)
    people = _in_our_words(table, lines, notes)
    people["parish"], people["birthplace"] = tidy_places(people, places)
    people["household_id"] = household_numbers(people)
    people["address"] = people.groupby("household_id")["address"].transform("first")
    if (apart := in_institutions(people)).any():
        homes = people.loc[apart, "household_id"].nunique()
        notes.append(f"left out {apart.sum():,} people in {homes:,} ships, workhouses or the like.")
    people = _as_a_run_says_it(people[~apart])
    if len(people) < FEWEST_PEOPLE:
        cause = (
            f"there are {len(people)} people in private households, and {FEWEST_PEOPLE} are the fewest to learn from."
        )
        raise refusal(table.name, None, cause)
    return RealCensus(path, year, people[COLUMNS], [f"{path.name}: {note}" for note in notes])


def _columns_read(table: Sheet, roles: dict[str, int]) -> str:
    headings = table.header.cells
    read = [role if keyword(role) in keyword(headings[i]) else f"{headings[i]} as {role}" for role, i in roles.items()]
    unread = [heading for i, heading in enumerate(headings) if heading and i not in roles.values()]
    return f"read {', '.join(read)}{'; left out ' * bool(unread)}{', '.join(unread)}."


def _cells(table: Sheet, roles: dict[str, int], notes: list[str]) -> pd.DataFrame:
    """A column for every role, by line of the file. A header that is repeated on each page is no person."""
    totals = {row.line for row in table.rows if keyword(next(filter(None, row.cells))).startswith("total")}
    notes += [f"left out {len(totals):,} rows of totals from line {min(totals)} on."] if totals else []
    rows = [row for row in table.rows if row.cells != table.header.cells and row.line not in totals]
    texts = {role: [row.cell(column) for row in rows] for role, column in roles.items()}
    cells = pd.DataFrame(texts, [row.line for row in rows], list(HEADINGS), "str")
    for role in roles:
        text = cells[role].str.replace(r"[\s\x00-\x1f]+", " ", regex=True)
        text = text if "age" in role else text.str.normalize("NFKC")  # That would turn 1½ into 11/2.
        text = text.mask(text.str.fullmatch(_DITTO)).ffill()
        # To Arrow's patterns, which pandas 3.0 uses, only A to Z are letters.
        cells[role] = text.mask(text.isin([own for own in text.dropna().unique() if re.fullmatch(_NOTHING, own)]))
    if "name" in roles:
        forenames, surnames = split_names(cells["name"])
        cells["forename"] = cells["forename"].fillna(cells["name"] if "surname" in roles else forenames)
        cells["surname"] = cells["surname"].fillna(surnames.mask(surnames.str.fullmatch(_DITTO)).ffill())
    cells["parish"] = cells["parish"].ffill()
    return cells.dropna(how="all", subset=["forename", "surname", "relation", "age", "male_age", "female_age"])


def _of_one_year(table: Sheet, lines: pd.DataFrame, wanted: int | None) -> tuple[int, pd.DataFrame]:
    """By the column, or else as the user says, or else by the file's title or name."""
    years = pd.to_numeric(lines["year"].str.extract(r"(\d{4})")[0]).ffill().bfill()
    around = re.findall(r"(?<!\d)(?:1[5-9]|20)\d\d(?!\d)", " ".join([*table.title, Path(table.name).name]))
    found = sorted(map(int, years.dropna().unique())) or ([wanted] if wanted else sorted(set(map(int, around))))
    if (year := wanted or (found[0] if len(found) == 1 else 0)) not in found or not FIRST_YEAR <= year < LAST_YEAR:
        said = f"the file is of {', '.join(map(str, found[:10]))}" if found else "the file does not say its year"
        raise refusal(table.name, None, f"{said}. Give the year of one census with --year.")
    return year, lines[years.isna() | (years == year)]


def _in_our_words(table: Sheet, lines: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    def read(what: str, texts: "pd.Series[str]", meaning: Callable[[str], Any]) -> "pd.Series[Any]":
        values = texts.map({text: meaning(text) for text in texts.dropna().unique()})
        if len(unknown := texts[values.isna()].dropna()):
            examples, line = ", ".join(map(quoted, unknown.value_counts().index[:3])), unknown.index[0]
            if 2 * len(unknown) > len(texts):
                advice = f"Name the right column with --columns {what}=HEADING, or none with --columns {what}="
                raise refusal(table.name, line, f"most rows have no {what} that is known, but {examples}. {advice}")
            rows = f"{len(unknown):,} rows from line {line} on" if len(unknown) > 1 else f"line {line}"
            notes.append(f"the {what} is not understood in {rows}: {examples}.")
        return values

    people = lines.copy()
    ages = lines["age"].fillna(lines["male_age"]).fillna(lines["female_age"])
    people["age"] = read("age", (ages + " " + lines["age_unit"].fillna("")).str.strip(), age_in).astype(float)
    if people["age"].count() < len(people) / 2:
        raise refusal(table.name, table.header.line, "this seems to be no census, since most rows have no age.")
    sex = read("sex", lines["sex"], lambda text: _word_for(text, _SEXES)).astype("str")
    people["sex"] = sex = _with_implied_sexes(sex, lines, notes)
    as_woman = read("relation", lines["relation"], lambda text: relation_of(text, male=False))
    as_man = lines["relation"].map({text: relation_of(text, male=True) for text in lines["relation"].dropna().unique()})
    people["relation"] = as_woman.mask(sex == "M", as_man).astype("str")
    people["condition"] = read("condition", lines["condition"], lambda text: _word_for(text, _CONDITIONS)).astype("str")
    people["forename"], people["surname"] = tidy_forenames(lines["forename"], sex), tidy_surnames(lines["surname"])
    people["occupation"] = tidy_titles(lines["occupation"])
    return people


def _word_for(text: str, words: dict[str, str]) -> str | None:
    return next((word for word, forms in words.items() if re.fullmatch(forms, keyword(text))), None)


def _with_implied_sexes(given: "pd.Series[str]", lines: pd.DataFrame, notes: list[str]) -> "pd.Series[str]":
    """By the column that the age stands in, or else by the relation, or else as others of that forename."""
    given = given.mask(given.isna() & lines["male_age"].notna(), "M")
    given = given.mask(given.isna() & lines["female_age"].notna(), "F")
    sex = given.fillna(lines.loc[given.isna(), "relation"].map(sex_of, na_action="ignore").astype("str"))
    men = (sex == "M").where(sex.notna()).astype(float).groupby(lines["forename"].str.lower()).transform("mean")
    sex = sex.mask(sex.isna() & (men > 0.5), "M").mask(sex.isna() & (men < 0.5), "F")
    if implied := sex.count() - given.count():
        notes.append(f"took the sex of {implied:,} people from their relation or forename.")
    return sex


def _as_a_run_says_it(people: pd.DataFrame) -> pd.DataFrame:
    """Enumerators left out what was obvious, and wrote "son-in-law" for a stepson."""
    people = people.assign(later=people["relation"] != "head").sort_values(["household_id", "later"], kind="stable")
    homes, relation, condition = people["household_id"], people["relation"], people["condition"]
    if relation.notna().any():
        relation = relation.replace(INMATE, "boarder").mask(~homes.duplicated(), "head")
        is_spouse = relation.isin(["wife", "husband"])
        in_couple = is_spouse | ((relation == "head") & is_spouse.groupby(homes).transform("any"))
        condition = condition.mask(condition.isna() & in_couple, "married")
    if condition.notna().any():
        is_young = (people["age"] < _AGE_OF_CONSENT) | relation.str.contains("son|daughter|servant")
        condition = condition.mask(condition.isna() & (is_young | bool(people["condition"].count())), "single")
    as_step = relation.replace({"son-in-law": "stepson", "daughter-in-law": "stepdaughter"})
    return people.assign(relation=relation.mask(condition == "single", as_step), condition=condition)
