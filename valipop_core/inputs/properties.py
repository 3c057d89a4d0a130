"""The properties of an input set: where each lives, how it is laid out and which stage uses it."""

import hashlib
import os
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from valipop_core.errors import refusal
from valipop_core.limits import (
    MAX_CLASS_TABLE_BYTES,
    MAX_CRISIS_BYTES,
    MAX_GEOGRAPHY_BYTES,
    MAX_SEASON_BYTES,
    MAX_TABLE_BYTES,
)
from valipop_core.reading.text import users_files


class Layout(Enum):
    """What the rows and the columns of a property's files stand for."""

    BY_YEAR = auto()
    BY_NAME = auto()
    BY_AGE = auto()
    BY_AGE_AND_RANGE = auto()
    BY_AGE_AND_LABEL = auto()
    BY_NAME_AND_LABEL = auto()
    OWN = auto()
    """Not a distribution file: the property has a reader of its own."""

    @property
    def has_labels(self) -> bool:
        return self in (Layout.BY_AGE_AND_RANGE, Layout.BY_AGE_AND_LABEL, Layout.BY_NAME_AND_LABEL)

    @property
    def has_ages(self) -> bool:
        return self in (Layout.BY_AGE, Layout.BY_AGE_AND_RANGE, Layout.BY_AGE_AND_LABEL)

    @property
    def has_named_rows(self) -> bool:
        return self in (Layout.BY_NAME, Layout.BY_NAME_AND_LABEL)

    @property
    def has_named_columns(self) -> bool:
        return self in (Layout.BY_AGE_AND_LABEL, Layout.BY_NAME_AND_LABEL)


@dataclass(frozen=True, eq=False)
class Property:
    """One kind of input, such as the female life table: a folder with a file for each period."""

    folder: str
    layout: Layout
    group: str = "demography"
    if_absent: str | None = None
    """What a run does without this folder; None if it cannot."""
    warns_if_absent: bool = True
    """False where many input sets do without it, as all of the Java program's do."""
    shares: bool = False
    """Each row shares out a total, so it is rescaled to sum to 1."""
    extends: bool = False
    """An age outside the rows takes the nearest row. Otherwise it has no events."""
    columns: str = ""
    """What the ranges in LABELS count."""
    rows: str = "ages"
    """What the ranges at the start of the rows count."""
    labels: tuple[str, ...] = ()
    """The only LABELS that a file may have, in any letter case. Without these, any will do."""
    cycle: int = 0
    """For a season, the number of its months or weekdays. Its values are weights, and may pass 1."""
    first_column: int | None = None
    older_folder: str | None = None
    most_bytes: int = MAX_TABLE_BYTES


def _names(folder: str, what: str) -> Property:
    return Property(f"annotations/{folder}", Layout.BY_NAME, "names", f"{what} are left empty", shares=True)


def _causes(sex: str) -> Property:
    absent = f"causes of death of {sex} are left empty"
    return Property(f"death/{sex}/cause", Layout.BY_AGE_AND_LABEL, "causes", absent, shares=True, extends=True)


def _occupations(sex: str) -> Property:
    folder, absent = f"annotations/occupation/{sex}", f"{sex} occupations are left empty"
    return Property(folder, Layout.BY_AGE_AND_LABEL, "occupations", absent, shares=True, extends=True)


def _occupation_changes(sex: str) -> Property:
    folder, absent = f"annotations/occupation/change/{sex}", f"{sex} occupations are always drawn by age"
    return Property(folder, Layout.BY_NAME_AND_LABEL, "occupations", absent, warns_if_absent=False, shares=True)


def _households(sex: str) -> Property:
    return Property(
        f"annotations/household/{sex}",
        Layout.BY_AGE_AND_LABEL,
        "households",
        "households are those of the 1800s",
        warns_if_absent=False,
        shares=True,
        extends=True,
        labels=WAYS_OF_LIVING,
    )


def _migrants(way: str, sex: str) -> Property:
    return Property(f"migration/{way}/{sex}", Layout.BY_AGE, if_absent=f"there is no {way}", warns_if_absent=False)


def _season(folder: str, rows: str = "months", cycle: int = 12) -> Property:
    return Property(
        folder,
        Layout.BY_AGE,
        if_absent=f"all {rows} are alike",
        warns_if_absent=False,
        rows=rows,
        cycle=cycle,
        most_bytes=MAX_SEASON_BYTES,
    )


_RANGES = Layout.BY_AGE_AND_RANGE
WAYS_OF_LIVING = ("family", "servant", "lodger", "alone")

FEMALE_LIFETABLE = Property("death/females/lifetable", Layout.BY_AGE, extends=True)
MALE_LIFETABLE = Property("death/males/lifetable", Layout.BY_AGE, extends=True)
ORDERED_BIRTH = Property("birth/ordered_birth", _RANGES, columns="earlier children", first_column=0)
MULTIPLE_BIRTH = Property(
    "birth/multiple_birth", _RANGES, shares=True, extends=True, columns="maternity sizes", first_column=1
)
RATIO_BIRTH = Property("birth/ratio_birth", Layout.BY_YEAR)
ADULTEROUS_BIRTH = Property("birth/adulterous_birth", Layout.BY_AGE, older_folder="birth/illegitimate_birth")
PARTNERING = Property("relationships/partnering", _RANGES, shares=True, extends=True, columns="men's ages")
MARRIAGE = Property("relationships/marriage", Layout.BY_AGE, extends=True)
WEDDING_TO_BIRTH = Property(
    "relationships/wedding_to_birth",
    Layout.BY_AGE,
    if_absent="the measured default serves",
    warns_if_absent=False,
    shares=True,
    rows="months",
)
CHILDLESS_MARRIAGE = Property(
    "relationships/childless_marriage", Layout.BY_AGE, if_absent="every couple has a child", warns_if_absent=False
)
SEPARATION = Property("relationships/separation", _RANGES, columns="numbers of children", first_column=1)
MIGRATION = Property("annotations/migration/rate", Layout.BY_AGE, if_absent="nobody migrates")

MOVE_RATE = Property(
    "moves/rate", Layout.BY_AGE, if_absent="people move as in Cornwall in the 1800s", warns_if_absent=False
)
MOVE_DISTANCE = Property(
    "moves/distance",
    Layout.BY_AGE,
    if_absent="people move as far as in Cornwall in the 1800s",
    warns_if_absent=False,
    shares=True,
    rows="kilometres",
)

BIRTH_SEASON = _season("birth/season")
DEATH_SEASON = _season("death/season")
WEDDING_SEASON = _season("relationships/wedding_season")
WEDDING_WEEKDAY = _season("relationships/wedding_weekday", "weekdays", 7)
SEASONS = (BIRTH_SEASON, DEATH_SEASON, WEDDING_SEASON, WEDDING_WEEKDAY)

FEMALE_EMIGRATION = _migrants("emigration", "females")
MALE_EMIGRATION = _migrants("emigration", "males")
FEMALE_IMMIGRATION = _migrants("immigration", "females")
MALE_IMMIGRATION = _migrants("immigration", "males")

FEMALE_FORENAME = _names("female_forename", "female forenames")
MALE_FORENAME = _names("male_forename", "male forenames")
SURNAME = _names("surname", "founders' surnames")
MIGRANT_FEMALE_FORENAME = _names("migration/female_forename", "female immigrants' forenames")
MIGRANT_MALE_FORENAME = _names("migration/male_forename", "male immigrants' forenames")
MIGRANT_SURNAME = _names("migration/surname", "immigrants' surnames")
FEMALE_CAUSE = _causes("females")
MALE_CAUSE = _causes("males")
FEMALE_OCCUPATION = _occupations("female")
MALE_OCCUPATION = _occupations("male")
FEMALE_OCCUPATION_CHANGE = _occupation_changes("female")
MALE_OCCUPATION_CHANGE = _occupation_changes("male")
FEMALE_HOUSEHOLD = _households("female")
MALE_HOUSEHOLD = _households("male")
LANDLORDS = Property(
    "annotations/household/landlords",
    Layout.BY_AGE,
    "households",
    "as many take lodgers as in Cornwall in 1851",
    warns_if_absent=False,
    extends=True,
)

GEOGRAPHY = Property(
    "annotations/geography", Layout.OWN, "geography", "addresses are left empty", most_bytes=MAX_GEOGRAPHY_BYTES
)
CUSTOMS = Property("annotations/customs", Layout.OWN, "customs", "the key customs alone decides them")
CLASSES = Property(
    "annotations/occupation/classes",
    Layout.OWN,
    "occupations",
    "nobody has a class",
    warns_if_absent=False,
    most_bytes=MAX_CLASS_TABLE_BYTES,
)
CRISES = Property(
    "death/crises", Layout.OWN, if_absent="there are no crises", warns_if_absent=False, most_bytes=MAX_CRISIS_BYTES
)
STRUCTURE = Property("population/structure", Layout.OWN, "structure")
SCALING = Property("population/scaling", Layout.OWN, "structure")

PROPERTIES = (
    *(FEMALE_LIFETABLE, MALE_LIFETABLE, ORDERED_BIRTH, MULTIPLE_BIRTH, RATIO_BIRTH, ADULTEROUS_BIRTH),
    *(PARTNERING, MARRIAGE, SEPARATION, MIGRATION, FEMALE_FORENAME, MALE_FORENAME, SURNAME),
    *(MIGRANT_FEMALE_FORENAME, MIGRANT_MALE_FORENAME, MIGRANT_SURNAME, FEMALE_CAUSE, MALE_CAUSE),
    *(FEMALE_OCCUPATION, MALE_OCCUPATION, FEMALE_OCCUPATION_CHANGE, MALE_OCCUPATION_CHANGE),
    *(WEDDING_TO_BIRTH, CHILDLESS_MARRIAGE, FEMALE_EMIGRATION, MALE_EMIGRATION, FEMALE_IMMIGRATION, MALE_IMMIGRATION),
    *(FEMALE_HOUSEHOLD, MALE_HOUSEHOLD, LANDLORDS, MOVE_RATE, MOVE_DISTANCE, *SEASONS),
)
"""The distributions."""
GROUPS = ("demography", "names", "causes", "occupations")
"""Each is parsed by a job of its own. The households are parsed with the geography, since one stage reads both."""
WITH_OWN_READERS = (CRISES, CUSTOMS, GEOGRAPHY, CLASSES, STRUCTURE, SCALING)
OCCUPATIONS = (FEMALE_OCCUPATION, MALE_OCCUPATION)
OCCUPATION_CHANGES = (FEMALE_OCCUPATION_CHANGE, MALE_OCCUPATION_CHANGE)
LIFETABLES = (FEMALE_LIFETABLE, MALE_LIFETABLE)
MIGRANT_NAMES = (MIGRANT_FEMALE_FORENAME, MIGRANT_MALE_FORENAME, MIGRANT_SURNAME)


def in_group(group: str) -> list[Property]:
    """The properties that one stage reads, such as demography or names."""
    return [prop for prop in (*PROPERTIES, *WITH_OWN_READERS) if prop.group == group]


def files_of(prop: Property, input_dir: Path) -> list[Path]:
    """The property's files, without what editors and file managers leave beside them."""
    for folder in filter(None, (prop.folder, prop.older_folder)):
        if files := users_files(in_any_case(input_dir, folder)):
            return files
    return []


def require_one_file(prop: Property, files: list[Path]) -> None:
    if len(files) > 1:
        names = ", ".join(path.name for path in files)
        raise refusal(prop.folder, None, f"this folder holds one file, but has {names}. Keep one.")


def fingerprint(input_dir: Path, group: str) -> str:
    """Changes whenever one of the group's files is edited, added, renamed or deleted."""
    digest = hashlib.sha256()
    for prop in in_group(group):
        with suppress(OSError):  # Parsing says what is wrong with a file that is too large or cannot be read.
            for path in files_of(prop, input_dir):
                digest.update(os.fsencode(path.relative_to(input_dir)) + b"\0")
                if path.stat().st_size <= prop.most_bytes:
                    with path.open("rb") as file:
                        digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


def in_any_case(parent: Path, folder: str) -> Path:
    """A set that was made on Windows or macOS may have a folder called Surname."""
    for name in folder.split("/"):
        alike = () if (parent / name).exists() else sorted(parent.glob("*"))
        parent = next((path for path in alike if path.name.lower() == name), parent / name)
    return parent
