"""Which records are of one person: those side by side in a row that is a match, or those in one cluster."""

import re
import shlex
from collections import defaultdict
from itertools import combinations
from unicodedata import normalize

import numpy as np

from valipop_core.errors import quoted, refusal
from valipop_core.limits import MAX_PAIRS_IN_CLUSTERS
from valipop_core.log import log
from valipop_core.noise.pair_columns import PairColumns, asking_for_columns
from valipop_core.numerics.arrays import Array
from valipop_core.reading.named_columns import reference_to
from valipop_core.reading.numerals import read_numbers
from valipop_core.reading.sheets import Sheet, keyword

_YES = re.compile("t|true|y|yes|(true)?(match|link)|same|duplicate")
_NO = re.compile("f|false|n|no|(no|non|not|un|mis)(match|link)|different|distinct|na|nan|null|")
_NO_CLUSTER = re.compile(r"(?i)na|nan|null|none|-1(\.0)?|\W*")
_FEBRL_ID = re.compile(r"(rec-[0-9]+)-(org|dup-[0-9]+)")


def matching_rows(table: Sheet, columns: PairColumns) -> list[int]:
    """Of a table with a pair in each row."""
    labels = {headings_of(table, [i]): _says_match(table, i, columns.given.get("yes")) for i in columns.matches}
    for sides in (sides for sides in columns.clusters if len(sides) == 2 and not labels):
        ones, others = (_clusters(table, side) for side in sides)
        # Ids that never agree are each file's own.
        if any(same := [bool(one) and one == other for one, other in zip(ones, others, strict=True)]):
            labels[headings_of(table, sides)] = np.array(same)
    if not labels:
        return list(range(len(table.rows)))
    (heading, is_match), *rivals = labels.items()
    if any((other != is_match).any() for _, other in rivals):
        cause = f"the columns {' and '.join(labels)} disagree on which rows are matches. Choose with --columns match=H"
        raise refusal(table.name, table.header.line, cause)
    if not is_match.any():
        cause = f"by {heading}, no row is a match. If it means something else, add --columns match="
        raise refusal(table.name, table.header.line, cause)
    log.info(
        "By %s, %s of the %s rows are matches. Only those are used.",
        heading,
        f"{is_match.sum():,}",
        f"{len(is_match):,}",
    )
    return list(np.flatnonzero(is_match).tolist())


def _says_match(table: Sheet, column: int, yes: str | None) -> Array:
    """A probability counts from one half."""
    texts = [row.cell(column) for row in table.rows]
    if yes is not None:
        return np.array([text.casefold() == yes.casefold() for text in texts])
    values = _as_numbers(texts)
    if wrong := np.flatnonzero(~(np.abs(values) <= 1)).tolist():
        option = shlex.quote(f"match={reference_to(table, column)},yes=VALUE")
        cause = f"in {headings_of(table, [column])}, {quoted(texts[wrong[0]])} is neither yes nor no."
        advice = f"Say what marks a match with --columns {option}, or use all rows with --columns match="
        raise refusal(table.name, table.rows[wrong[0]].line, f"{cause} {advice}")
    return np.asarray(values >= 0.5)


def _as_numbers(texts: list[str]) -> Array:
    words = {text: keyword(text) for text in set(texts)}
    plain = {
        text: "1" if _YES.fullmatch(word) else "0" if _NO.fullmatch(word) else text for text, word in words.items()
    }
    return read_numbers([plain[text] for text in texts], small=True)


def unknown_labels(table: Sheet, columns: PairColumns, unrelated: Array) -> int | None:
    """A column of two values that sets apart the pairs which look unrelated, whatever its heading."""
    for column in sorted(set(range(len(table.header.cells))).difference(*columns.fields.values())):
        texts = np.array([row.cell(column) for row in table.rows], object)
        if len(labels := set(texts)) == 2:
            low, high = sorted(unrelated[texts == label].mean() for label in labels)
            if high > max(0.3, 5 * low):
                return column
    return None


def pairs_in_clusters(table: Sheet, columns: PairColumns) -> tuple[list[int], list[int]]:
    """Every two rows of each cluster, in a table with one record in each row."""
    groupings = {column: rows for column, *_ in columns.clusters if (rows := _members(_clusters(table, column)))}
    if not groupings:
        raise asking_for_columns(table, "each row has one record, and no column puts two of them in a cluster")
    (column, clusters), *others = groupings.items()
    if any(other != clusters for _, other in others):
        cause = f"{headings_of(table, list(groupings))} give different clusters. Choose with --columns cluster=H"
        raise refusal(table.name, table.header.line, cause)
    if (count := sum(len(rows) * (len(rows) - 1) // 2 for rows in clusters)) > MAX_PAIRS_IN_CLUSTERS:
        largest = max(clusters, key=len)
        cause = f"the clusters make {count:,} pairs, more than the limit of {MAX_PAIRS_IN_CLUSTERS:,}."
        raise refusal(table.name, table.rows[largest[0]].line, f"{cause} This row's has {len(largest):,} records.")
    log.info("By %s, %s clusters make %s pairs.", headings_of(table, [column]), f"{len(clusters):,}", f"{count:,}")
    pairs = [pair for rows in clusters for pair in combinations(rows, 2)]
    return [one for one, _ in pairs], [other for _, other in pairs]


def _members(clusters: list[str]) -> list[list[int]]:
    """The rows of each cluster that has several."""
    members = defaultdict(list)
    for row, cluster in enumerate(clusters):
        members[cluster].append(row)
    return [rows for cluster, rows in members.items() if cluster and len(rows) > 1]


def _clusters(table: Sheet, column: int) -> list[str]:
    """Empty for a record that is in none. FEBRL's rec-7-org and rec-7-dup-0 are of one person."""
    texts = (normalize("NFKC", row.cell(column)) for row in table.rows)
    return ["" if _NO_CLUSTER.fullmatch(text) else _FEBRL_ID.sub(r"\1", text).removesuffix(".0") for text in texts]


def headings_of(table: Sheet, columns: list[int]) -> str:
    return " and ".join(quoted(table.header.cells[column]) for column in columns)
