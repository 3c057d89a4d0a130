"""Which columns of a statistics office's table hold labels, and which hold the numbers to import."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from valipop_core.errors import InputError, ValipopError, refusal
from valipop_core.importers.columns import SEX_CODES, SEX_WORDS, YEAR_WORDS, TextColumn, columns_of
from valipop_core.importers.labels import has_word, years_named
from valipop_core.importers.office_ages import age_labelled
from valipop_core.importers.request import values_shown
from valipop_core.reading.named_columns import Given, columns_given, columns_named, header_shown
from valipop_core.reading.sheets import Sheet
from valipop_core.reading.text import without_accents

_TIME_WORDS = f"{YEAR_WORDS}|years|time|period|date|ano"
_COUNT_WORDS = "numbers?|counts?|births|deaths"
_OTHER_MEASURE = re.compile(r"(?i)error|margin|lower|upper|confidence|variance|total.*fertility|\btfr|general|crude")


class Subject(NamedTuple):
    """What an importer looks for."""

    measures: Mapping[str, str]
    """The pattern of each in a heading, a label or a title."""
    by_sex: bool
    keys: Sequence[str] = ()
    """Its own keys in `--columns`."""
    default: str | None = None
    """The measure of numbers of which nothing is said."""
    look_alikes: str = "(?!)"
    """The pattern of what marks other numbers that could pass for these."""

    def measure_in(self, text: str) -> str | None:
        return next((name for name, said in self.measures.items() if re.search(said, without_accents(text))), None)

    def measure_labelled(self, label: str) -> str | None:
        """A title may speak of other things too, but a heading or label such as `Error of qx` is one of them."""
        return None if _OTHER_MEASURE.search(label) else self.measure_in(label)

    def given(self, options: Sequence[str]) -> Given:
        keys = ["age", "year", "country", *self.measures, "values", "per", *self.keys]
        keys += ["sex", *SEX_CODES] * self.by_sex
        given = columns_given(",".join(options), keys, f"age=Age,{keys[3]}=2") if options else {}
        if not re.fullmatch("10{0,6}", given.get("per", "1")):
            raise ValipopError("In --columns, per= takes the number of people that a rate is out of, such as 1000.")
        if "values" in given and given["values"] not in self.measures:
            raise ValipopError(f"In --columns, values= takes {' or '.join(self.measures)}.")
        return given


class OfficeColumns(NamedTuple):
    """Each column with any cells is in one of these."""

    labels: dict[str, TextColumn]
    """The age, sex, year and measure, where rows give them."""
    numbers: dict[TextColumn, str]
    """With the measure of each, or nothing where the rows give it."""
    unread: list[TextColumn]

    def __str__(self) -> str:
        read = [f"{column} as the {role}" for role, column in self.labels.items()]
        for measure in dict.fromkeys(self.numbers.values()):
            own = [column.heading or str(column) for column, its in self.numbers.items() if its == measure]
            read.append(f"{values_shown(own)} as {measure or 'the numbers'}")
        return f"read {'; '.join(read)}{'; left out ' * bool(self.unread)}{', '.join(map(str, self.unread))}"


def office_columns(table: Sheet, age: int | None, given: Given, subject: Subject) -> OfficeColumns:
    """`age` is the column of ages, or None if they are the headings."""
    columns, named = columns_of(table), columns_named(table, given, ["year", "sex", *subject.measures])
    labels: dict[str, TextColumn] = {}
    for column in columns:
        role = "age" if column.index == age else named.get(column.index) or _label_role(column, given, subject)
        if role and role not in subject.measures:
            labels.setdefault(role, column)
    others = [column for column in columns if column not in labels.values()]
    numbers = {column: named[column.index] for column in others if named.get(column.index) in subject.measures}
    if not numbers and age is not None and "measure" not in labels and "values" not in given:
        headed = ((column, subject.measure_labelled(column.heading)) for column in others if column.has_numbers)
        numbers = {column: measure for column, measure in headed if measure and measure not in given}
    if not numbers:
        measure = "" if "measure" in labels else _measure_of_all(table, given, subject)
        numbers = dict.fromkeys(_plain_numbers(table, others, age, given, subject), measure)
    return OfficeColumns(labels, numbers, [column for column in others if column not in numbers])


def _label_role(column: TextColumn, given: Given, subject: Subject) -> str | None:
    """`sex=` or `year=` with nothing after it says that no column has that role."""
    says_time = has_word(column.heading, _TIME_WORDS) and any(map(years_named, column.labels))
    if "year" not in given and (says_time or (column.holds_years and not age_labelled(column.heading))):
        return "year"
    says_sex = has_word(column.heading, SEX_WORDS) and len(column.labels) < 6
    if subject.by_sex and "sex" not in given and (says_sex or column.holds_sexes):
        return "sex"
    has_measures = not column.has_numbers and any(map(subject.measure_labelled, column.labels))
    return "measure" if has_measures and "values" not in given else None


def _measure_of_all(table: Sheet, given: Given, subject: Subject) -> str:
    title = " ".join(table.title)
    default = None if has_word(title, _COUNT_WORDS) else subject.default
    if measure := given.get("values") or subject.measure_in(title) or default:
        return measure
    raise _no_rates(table, subject)


def _plain_numbers(
    table: Sheet, columns: list[TextColumn], age: int | None, given: Given, subject: Subject
) -> list[TextColumn]:
    """Those under an age, a sex or a year, or else the only ones that could be rates."""
    if age is None:
        return [column for column in columns if age_labelled(column.heading)]
    numbers = [column for column in columns if column.has_numbers and column.index > age and not column.is_constant]
    headed = [column for column in numbers if column.years or (subject.by_sex and column.male is not None)]
    found = headed or [column for column in numbers if has_word(column.heading, "values?")] or numbers
    are_counts = "values" not in given and any(has_word(column.heading, _COUNT_WORDS) for column in found)
    if are_counts or not (headed or len(found) == 1):
        raise _no_rates(table, subject)
    return found


def _no_rates(table: Sheet, subject: Subject) -> InputError:
    measures = [measure for measure in subject.measures if measure != "ex"]
    cause = (
        f"in {header_shown(table)}, nothing shows which numbers are rates.\n"
        f"Name their column with --columns {' or '.join(f'{measure}=H' for measure in measures)}\n"
        f"If each year, sex or age has one, add --columns {' or '.join(f'values={measure}' for measure in measures)}"
    )
    return refusal(table.name, table.header.line, cause)
