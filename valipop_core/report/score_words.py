"""The score's tables, terms and reasons, as the report says them."""

import re

TABLE_NAMES = {
    "death": "deaths",
    "ob": "births by order",
    "part": "new partners",
    "mb": "multiple births",
    "sep": "separations",
}
_FACTORS = {
    "Date": "year",
    "Age": "age",
    "Sex": "sex",
    "Died": "dying",
    "CIY": "giving birth",
    "NCIY": "children born",
    "NPA": "partner's age",
    "NCIP": "the couple's children",
    "Separated": "separating",
}


def term_in_words(term: str) -> str:
    """Such as `Age:Diedtrue:SourceSTAT`, which asks whether deaths change with age alike in both sources."""
    parts = (re.fullmatch(f"({'|'.join(_FACTORS)})(.*)", part) for part in term.split(":"))
    words = [f"{_FACTORS[part[1]]} {part[2] if part[2][:1].isdigit() else ''}".strip() for part in parts if part]
    return f"by {' and '.join(words)}" if words else "in the overall level"


def reason_in_words(reason: str) -> str:
    """Why a model was not fitted. Both engines give their reasons in a statistician's terms."""
    if re.search("rank|singular|standard errors|only one value|contrasts|correlation|exactly|NA/NaN", reason):
        return "too few cells have people in them"
    return reason
