"""A figure's name never changes. Releases up to 0.3.0 put its place before it, and papers include those files."""

from collections.abc import Collection, Iterator

_POPULATION = ("size", "pyramid-t0", "pyramid-tE")
_LAST = ("rate-founders", "errors-female-deaths", "errors-male-deaths", "errors-births")
_IN_0_2_0 = (
    *_POPULATION,
    *("rate-female-deaths", "rate-male-deaths", "rate-births", "rate-multiple-births", "rate-boys", "rate-adultery"),
    *("rate-partnering", "rate-marriage", "rate-separation", "rate-migration"),
    *_LAST,
)
_IN_0_3_0 = (
    *("vital-life-expectancy", "vital-total-fertility", "vital-infant-mortality", "vital-crude-rates"),
    *(*_POPULATION, "kin"),
    *("rate-female-deaths", "rate-male-deaths", "rate-births", "rate-births-late", "rate-multiple-births"),
    *("rate-multiple-births-late", "rate-boys", "rate-adultery", "rate-partnering", "rate-partnering-late"),
    *("rate-marriage", "rate-childless", "rate-separation", "rate-migration"),
    *("rate-female-emigration", "rate-male-emigration", "rate-female-immigration", "rate-male-immigration"),
    *_LAST,
)


def numbered_names(drawn: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each earlier name, with today's. A release counted only those of its figures that the run had."""
    for release in (_IN_0_2_0, _IN_0_3_0):
        for number, name in enumerate((name for name in release if name in drawn), start=1):
            yield f"{number:02}-{name}", name


def order_in_report(name: str) -> tuple[int, str]:
    """In the report. Newer figures come last in their section."""
    return (_IN_0_3_0.index(name) if name in _IN_0_3_0 else len(_IN_0_3_0)), name
