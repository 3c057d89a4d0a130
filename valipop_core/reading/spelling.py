"""What a user may have meant by a word that is not known."""

from collections.abc import Iterable

from valipop_core.reading.sheets import keyword

_MOST_SLIPS = 3


def near_spelling(word: str, known: Iterable[str]) -> str | None:
    """The nearest, if it differs by at most one slip in four letters. Swapping two letters is one slip."""
    from rapidfuzz.distance import OSA  # Few commands get this far.

    given = keyword(word[:100])
    slips, nearest = min((OSA.distance(given, keyword(name)), name) for name in known)
    return nearest if slips <= min(max(len(given) // 4, 1), _MOST_SLIPS) else None
