"""The lines of `csv_text.csv_lines`, made several times as fast by a kernel that writes each row from left to right."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.csv_text import as_field, bytes_of
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.nulls import is_known

_PIECE_BYTES = 2**20
_STRIDE = 16
"""Text is copied this many bytes at a time. What follows it overwrites the excess."""
_GROUP = 10_000
_DIGITS = (np.arange(_GROUP)[:, None] // [1000, 100, 10, 1] % 10 + ord("0")).astype(np.uint8).ravel()
"""0000, 0001 and so on. A whole number is written from these groups of four digits."""
_NUMBER = -1
_NUMBER_BYTES = 8
_COMMA, _NEWLINE = b",\n"


def csv_pieces(columns: Sequence[pa.Array]) -> Iterator[memoryview]:
    """The lines of these rows, a megabyte at a time."""
    distinct = {id(column): column for column in columns}  # Records give one id under many headings.
    order = np.array([list(distinct).index(id(column)) for column in columns])
    cells, labels = np.empty((len(distinct), len(columns[0])), np.int32), _Labels()
    places = [labels.add(_encode(column, cells[i])) for i, column in enumerate(distinct.values())]
    first_labels, widths = np.array(places).T[:, order].copy()
    text, edges = labels.joined()
    spare, row = int((widths + 1).sum()) + _STRIDE, 0
    while row < cells.shape[1]:
        piece = np.empty(_PIECE_BYTES + spare, np.uint8)
        row, size = _write_rows(cells, row, order, first_labels, edges, _words(text), _words(piece), piece)
        yield piece[:size].data


def _encode(column: pa.Array, cells: Array) -> pa.Array | None:
    """Fills the cells with the column's numbers, or with places among the labels that it returns. A null is -1."""
    if pa.types.is_dictionary(column.type):
        _copy_numbers(column.indices, cells)
        return column.dictionary
    if pa.types.is_integer(column.type) and _copy_numbers(column, cells):
        return None
    cells[:] = np.arange(len(column), dtype=np.int32)
    return column


def _copy_numbers(column: pa.Array, cells: Array) -> bool:
    """Whether the kernel can write them all, which is so from 0 up to eight digits."""
    values = np.frombuffer(column.buffers()[1], column.type.to_pandas_dtype(), column.offset + len(column))
    values = values[column.offset :]
    cells[:] = values
    if column.null_count:
        known = is_known(column)
        cells |= known.view(np.int8) - 1
        values = values * known
    return bool(values.min() >= 0 and values.max() < _GROUP**2)


class _Labels:
    """The fields of all of a batch's columns of text, one after another."""

    def __init__(self) -> None:
        self._texts, self._starts = [_DIGITS], [np.empty(0, np.int64)]

    def add(self, labels: pa.Array | None) -> tuple[int, int]:
        """The place of the first of them, and the length of the longest."""
        if labels is None:
            return _NUMBER, _NUMBER_BYTES
        starts, text = bytes_of(as_field(labels).fill_null(""))
        first = sum(map(len, self._starts))
        self._starts.append(np.add(starts, sum(map(len, self._texts)), dtype=np.int64))
        self._texts.append(text)
        return first, int(np.diff(starts, append=len(text)).max(initial=0))

    def joined(self) -> tuple[Array, Array]:
        """The text, in which each label stands from edges[place] up to edges[place + 1], and those edges."""
        text = np.concatenate([*self._texts, np.zeros(_STRIDE, np.uint8)])
        return text, np.concatenate([*self._starts, [len(text) - _STRIDE]])


def _words(text: Array) -> Array:
    """The same memory, as the eight bytes that begin at each byte."""
    return np.ndarray(len(text) - 7, np.uint64, text.data, strides=1)


@kernel
def _write_rows(
    cells: Array, row: int, order: Array, first_labels: Array, edges: Array, text: Array, words: Array, piece: Array
) -> tuple[int, int]:
    """From this row on, until the piece is full. Returns the next row and the number of bytes."""
    size = 0
    while row < cells.shape[1] and size < _PIECE_BYTES:
        for column in range(len(order)):
            value = cells[np.uint64(order[column]), np.uint64(row)]
            if value < 0:
                pass
            elif first_labels[column] == _NUMBER:
                high = value // _GROUP
                low = value - high * _GROUP
                leading = high if high else low
                digits = 1 + (leading >= 10) + (leading >= 100) + (leading >= 1000)
                words[np.uint64(size)] = text[np.uint64(4 * leading + 4 - digits)]
                words[np.uint64(size + digits)] = text[np.uint64(4 * low)]
                size += digits + 4 * (high > 0)
            else:
                label = first_labels[column] + value
                start, end = edges[np.uint64(label)], edges[np.uint64(label + 1)]
                for done in range(0, end - start, _STRIDE):
                    words[np.uint64(size + done)] = text[np.uint64(start + done)]
                    words[np.uint64(size + done + 8)] = text[np.uint64(start + done + 8)]
                size += end - start
            piece[np.uint64(size)] = _COMMA
            size += 1
        piece[np.uint64(size - 1)] = _NEWLINE
        row += 1
    return row, size
