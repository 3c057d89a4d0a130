"""A run's outcome in words, for the terminal and the report."""

from collections.abc import Iterator, Mapping
from typing import Any

from valipop_core.report.score_words import TABLE_NAMES, reason_in_words
from valipop_core.validation.score import SCORED_TABLES

ENGINES = {"r": "R's geeglm", "builtin": "the built-in GEE"}
_FILES_NAMED = 3


def closing_lines(summary: Mapping[str, Any]) -> Iterator[str]:
    """What a finished run prints last."""
    yield (
        f"{summary['people_made']:,} people made; {summary['alive_at_t0']:,} alive at t0 and "
        f"{summary['alive_at_tE']:,} at tE; seed {summary['seed']}."
    )
    *details, score = score_lines(summary)
    yield from details
    yield from verdict_lines(summary["verdict"], summary["fidelity"])
    yield score


def score_lines(summary: Mapping[str, Any]) -> Iterator[str]:
    """The last line is the one that scripts written for the Java program look for."""
    if summary["points"]:
        points = (
            f"{TABLE_NAMES[table]} {points:g}{'' if table in SCORED_TABLES else ' (not in the score)'}"
            for table, points in summary["points"].items()
        )
        yield f"Points by {ENGINES[summary['engine']]}: {', '.join(points)}."
    if summary["valipop_score"]:
        yield "A score of 0 is best, but small cells earn points even in a true run."
    reasons = {table: reason_in_words(reason) for table, reason in summary["not_tested"].items()}
    for reason in dict.fromkeys(reasons.values()):
        tables = (TABLE_NAMES[table] for table in reasons if reasons[table] == reason)
        yield f"Not tested: {', '.join(tables)} ({reason})."
    score = summary["valipop_score"]
    why_none = "no model could be fitted" if summary["engine"] else "output_tables is false"
    yield f"Validation score: {f'none ({why_none})' if score is None else score}"


def verdict_lines(verdict: str, fidelity: Mapping[str, Any]) -> Iterator[str]:
    for failed in fidelity["worst"]:
        files = failed["files"]
        named = ", ".join(files) if len(files) <= _FILES_NAMED else f"{files[0]} and {len(files) - 1} other files"
        yield f"{failed['property']} does not match {named}:"
        for row in failed["comparisons"]:
            yield f"  {place_of(row)}: {row['observed']:,.0f} observed, {row['expected']:,.1f} expected"
    if unsure := [name for name, outcome in fidelity["properties"].items() if outcome == "inconclusive"]:
        yield f"Too few events to judge: {', '.join(unsure)}."
    yield f"Verdict: {verdict}. {verdict_meaning(verdict, fidelity)}"


def verdict_meaning(verdict: str, fidelity: Mapping[str, Any]) -> str:
    size = fidelity.get("size_that_would_do")  # Earlier releases stored none.
    if verdict == "fail":
        cause = (
            " A population this small has too few partners, and too few women of each age and parity, for the births "
            f"that are due. t0_pop_size={size} should do."
        )
        return (
            f"{fidelity['failed_comparisons']:,} of {fidelity['comparisons']:,} comparisons with the inputs "
            f"are off by more than the tolerance and chance allow.{cause if size else ''}"
        )
    if verdict == "inconclusive":
        remedy = f"Raise t0_pop_size{f' to {size}' if size else ''} or run for longer."
        return f"There are too few births or deaths to reveal an error of 10%. {remedy}"
    return f"All {fidelity['comparisons']:,} comparisons with the inputs are within the tolerance or within chance."


def place_of(comparison: Mapping[str, Any]) -> str:
    """Which file, row, column and decade a comparison is about."""
    row = "rows" if comparison["level"] == "ages" else "row"
    parts = [
        comparison["file"],
        comparison["row"] and f"{row} {comparison['row']}",
        comparison["column"] and f"column {comparison['column']}",
        comparison["decade"] and f"the {comparison['decade']}",
    ]
    return ", ".join(filter(None, parts)) or "in total"
