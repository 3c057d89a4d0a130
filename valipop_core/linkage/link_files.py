"""A linker's results as a file: pairs of records, perhaps with scores, or the cluster of each mention."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from valipop_core.errors import Fault, InputError, first_few, quoted
from valipop_core.limits import MAX_LINKS_BYTES
from valipop_core.linkage.answers import Answers
from valipop_core.linkage.curves import SCORE_HEADINGS
from valipop_core.linkage.scoring import SIDES
from valipop_core.linkage.tasks import Task
from valipop_core.log import log
from valipop_core.numerics.arrays import Array
from valipop_core.reading.error_cells import SPREADSHEET_ERROR
from valipop_core.reading.numerals import read_numbers, why_no_number
from valipop_core.reading.sheets import Renamed, Sheet, keyword, read_sheet

_NO_CLUSTER = ("", "NA", ".")
"""As spreadsheets, R and Stata write what is missing."""


def read_linked_pairs(path: Path, task: Task, answers: Answers) -> pd.DataFrame:
    """left and right in the task's order, and the score if there is one."""
    sheet = _sheet(path, dict(zip(("left", "right"), zip(*SIDES, strict=True), strict=True)))
    given = pd.DataFrame({side: _ids(sheet, side) for side in ("left", "right")})
    if heading := next(filter(sheet.has, SCORE_HEADINGS), None):
        given["score"] = _scores(sheet, heading)
    elif others := [cell for cell in sheet.header.cells if cell not in ("", "left", "right", "left_id", "right_id")]:
        unused = quoted(", ".join(others))
        log.warning("%s has no column score, so every row counts as a link. These were not read: %s.", path, unused)
    pairs = answers.in_order(task, given)

    def why(row: int) -> str:
        left, right = (_what_is(int(given[side].iloc[row]), answers) for side in ("left", "right"))
        return f"{left} and {right}, but a pair of {task.name} joins a {task.left.kind} to a {task.right.kind}."

    _refuse(sheet, answers.strays(task, pairs), why)
    return pairs


def read_linked_clusters(path: Path, answers: Answers) -> "pd.Series[Any]":
    """The cluster of each mention_id. A cluster's name may be any text."""
    sheet = _sheet(path, {"mention_id": ("unique_id",), "cluster": ("cluster_id",)})
    ids, names = pd.Index(_ids(sheet, "mention_id")), sheet.texts("cluster")
    unknown = np.flatnonzero(~ids.isin(answers.mentions["mention_id"]))
    _refuse(sheet, unknown, lambda row: f"no mention has the id {ids[row]}.")
    _refuse(sheet, np.flatnonzero(ids.duplicated()), lambda row: f"the mention {ids[row]} is on an earlier line too.")
    broken = np.flatnonzero([name[:1] == "#" and bool(SPREADSHEET_ERROR.match(name)) for name in names])
    _refuse(sheet, broken, lambda row: f"the cluster {quoted(names[row])} is a spreadsheet's error. Mend the cell.")
    return pd.Series([None if name in _NO_CLUSTER else name for name in names], ids, dtype=object)


def _sheet(path: Path, other_headings: dict[str, tuple[str, ...]]) -> Sheet:
    """A linker that found nothing has a header alone."""
    renamed = _renaming(other_headings)
    return read_sheet(path, str(path), list(other_headings), MAX_LINKS_BYTES, may_be_empty=True, renamed=renamed)


def _renaming(other_headings: dict[str, tuple[str, ...]]) -> Renamed:
    """Splink's headings stand for ours where a header lacks ours."""

    def renamed(cells: list[str]) -> list[str]:
        given, cells = list(map(keyword, cells)), list(cells)
        for ours, others in other_headings.items():
            if found := [given.index(word) for word in map(keyword, (ours, *others)) if word in given]:
                cells[found[0]] = ours
        return cells

    return renamed


def _ids(sheet: Sheet, heading: str) -> Array:
    """R writes 100000 as 1e+05, and pandas may write 7 as 7.0."""
    texts = sheet.texts(heading)
    are_plain = all(text.isdecimal() and len(text) < 16 for text in texts)
    numbers = np.fromiter(map(int, texts), float, len(texts)) if are_plain else read_numbers(texts, whole=True)
    wrong = np.flatnonzero((numbers % 1 != 0) | (np.abs(numbers) > 2**53))
    _refuse(sheet, wrong, lambda row: f"in {heading}, {quoted(texts[row])} is not an id, which is a whole number.")
    return numbers.astype(np.int64)


def _scores(sheet: Sheet, heading: str) -> Array:
    texts = sheet.texts(heading)
    scores = read_numbers(texts, small=True)

    def why(row: int) -> str:
        return f"in {heading}, {why_no_number(texts[row]) if texts[row] else 'a value is missing.'}"

    _refuse(sheet, np.flatnonzero(np.isnan(scores)), why)
    return scores


def _what_is(record: int, answers: Answers) -> str:
    kind = next((kind for kind, ids in answers.record_ids.items() if record in ids), None)
    return f"{record} is a {kind}" if kind else f"{record} is no blind record's id"


def _refuse(sheet: Sheet, rows: Array, why: Callable[[int], str]) -> None:
    if len(rows):
        raise InputError(first_few((Fault(sheet.name, sheet.rows[row].line, why(row)) for row in rows), len(rows)))
