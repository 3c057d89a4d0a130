"""The kinds of error, and the kinds of column that each can befall."""

from valipop_core.records.kinds import RECORD_KINDS, Kind

_MISSPELLINGS = ("spelling", "respelling", "spacing", "transposition", "misreading", "first_letter", "garbling")
_OF_ANY_NAME = (*_MISSPELLINGS, "guess", "other_name", "blank")

ERRORS = {
    "forename": (*_OF_ANY_NAME, "initial", "abbreviation", "nickname"),
    "middle_name": ("blank", "initial", "spelling", "first_letter"),
    "surname": _OF_ANY_NAME,
    "age": ("off_by_one", "off_by_two", "off_by_several", "off_by_many", "heaping", "blank"),
    "date": ("wrong_day", "wrong_month", "swapped", "wrong_year", "blank"),
    "place": (*_MISSPELLINGS, "blank"),
    "occupation": (*_MISSPELLINGS, "blank"),
    "sex": ("wrong", "blank"),
    "condition": ("wrong", "blank"),
    "record": ("lost", "duplicate"),
}
"""By field, with the commonest first. A profile gives rates for each field, which suffers one error at most."""

FIELDS_OF = {
    Kind.FORENAME: ("forename",),
    Kind.SURNAME: ("surname",),
    Kind.FULL_NAME: ("forename", "surname"),
    Kind.AGE: ("age",),
    **dict.fromkeys((Kind.DATE, Kind.DAY, Kind.MONTH, Kind.YEAR), ("date",)),
    Kind.PLACE: ("place",),
    Kind.OCCUPATION: ("occupation",),
    Kind.SEX: ("sex",),
    Kind.CONDITION: ("condition",),
}
"""The fields in each kind of column. Any other kind, such as an id, is always copied truly.

Under customs, a forename is the first word alone, and the rest is the field middle_name."""

MOST_TIMES = 100
TIMES_AS_MANY = ("careless_records", "careless_clerks", "immigrants_names")
CLUSTERING = (*TIMES_AS_MANY, "lost_by_household")
"""The keys of a profile's section `clustering`. The last is the share of a census's lost lines that go so."""

FILE_KINDS = (*RECORD_KINDS, "census")
"""A profile may give rates for one of these alone."""
