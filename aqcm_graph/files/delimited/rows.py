"""Splitting delimited text into fields, a block at a time and without a Python loop over rows."""

import dataclasses
import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...runtime.limits import TooLargeError
from ...runtime.workers import in_threads

BLOCK_BYTES = 2**21
MAX_ROW_BYTES = 2**24
MAX_COLUMNS = 2**14

_NEWLINE, _QUOTE, _SPACE, _TAB = b'\n" \t'


@dataclasses.dataclass(frozen=True)
class Rows:
    """Rows that are not empty. Row ``i`` is the ``counts[i]`` fields from ``fields[starts[i]]`` on.

    ``widths`` leaves out the empty fields at a row's end. ``marked`` rows begin like comments, and
    ``unclosed`` rows have a quotation mark that opens a field and never closes.
    """

    fields: pa.Array
    starts: np.ndarray
    counts: np.ndarray
    widths: np.ndarray
    lines: np.ndarray
    marked: np.ndarray
    unclosed: np.ndarray

    def __len__(self) -> int:
        return len(self.starts)

    def where(self, keep: np.ndarray) -> "Rows":
        """The rows that a mask selects."""
        if keep.all():
            return self
        arrays = (self.starts, self.counts, self.widths, self.lines, self.marked, self.unclosed)
        return Rows(self.fields, *(array[keep] for array in arrays))

    def without(self, n_columns: int) -> "Rows":
        """The rows without their first columns, where those are empty."""
        if not n_columns:
            return self
        filled = _filled(self.table(0, n_columns)).reshape(-1, n_columns).any(axis=1)
        return self.after(np.where(filled, 0, n_columns))

    def after(self, cut: int | np.ndarray) -> "Rows":
        """The rows without so many first fields, which may be given for each row."""
        return dataclasses.replace(self, starts=self.starts + cut, counts=self.counts - cut, widths=self.widths - cut)

    def column(self, number: int) -> pa.Array:
        """One field of each row, which is empty where a row is too short."""
        return self.table(number, number + 1)

    def table(self, start: int, stop: int) -> pa.Array:
        """The fields of these columns, row after row. They are empty where a row is too short."""
        columns = np.arange(start, stop)
        places, absent = self.starts[:, None] + columns, columns >= self.counts[:, None]
        if not absent.any():
            return self.fields.take(places.ravel())
        return self.fields.take(pa.array(places.ravel(), mask=absent.ravel())).fill_null("")

    def cells(self, row: int) -> list[str]:
        """The fields of one row, up to the last that is not empty."""
        return self.fields.slice(self.starts[row], min(self.widths[row], MAX_COLUMNS)).to_pylist()


def mask(flags: pa.Array | pa.ChunkedArray) -> np.ndarray:
    """Arrow's booleans as NumPy's."""
    return flags.to_numpy(zero_copy_only=False)


def comment_start(comments: bool | str | None) -> str:
    """The pattern of what begins a comment, for a value of the option ``comments``."""
    return comments.replace(" ", r"(?:[ \t]|$)") if isinstance(comments, str) else "[#%]"


def split_rows(text: bytes, delimiter: str, comments: bool | str | None = True) -> Iterator[Rows]:
    """Split UTF-8 that ends in a line feed. The delimiter " " stands for any run of spaces and tabs."""
    quotes = _quoted_spans(text, delimiter, comments)

    def split(block: tuple[int, int, int]) -> Rows:
        start, stop, line = block
        codes = np.frombuffer(text, np.uint8, stop - start, start)
        inside = quotes[slice(*np.searchsorted(quotes, [start, stop]))] - start
        return _split_block(codes, inside, delimiter, line, comments)

    return in_threads(split, list(_blocks(text, quotes)))


def count_lines(text: bytes, start: int, stop: int) -> int:
    """Like ``text.count``, which is several times slower."""
    codes = np.frombuffer(text, np.uint8, stop - start, start)
    blocks = (codes[at : at + BLOCK_BYTES] for at in range(0, len(codes), BLOCK_BYTES))
    return sum(int(np.count_nonzero(block == _NEWLINE)) for block in blocks)


def _blocks(text: bytes, quotes: np.ndarray) -> Iterator[tuple[int, int, int]]:
    """The start, the stop and the first line of each block of whole rows."""
    start, line = 0, 1
    while start < len(text):
        stop = text.index(b"\n", min(start + BLOCK_BYTES, len(text) - 1))
        while (passed := np.searchsorted(quotes, stop)) % 2:
            stop = text.index(b"\n", quotes[passed])
        stop += 1
        if stop - start > BLOCK_BYTES + MAX_ROW_BYTES:
            raise TooLargeError(f"a row from line {line} on is longer than {MAX_ROW_BYTES:,} bytes")
        yield start, stop, line
        line += count_lines(text, start, stop)
        start = stop


def _separators(codes: np.ndarray, delimiter: str) -> np.ndarray:
    found = (codes == ord(delimiter)) | (codes == _NEWLINE)
    return found | (codes == _TAB) if delimiter == " " else found


def _quoted_spans(text: bytes, delimiter: str, comments: bool | str | None) -> np.ndarray:
    """Where quoted stretches open and close, in turn. A quotation mark inside a bare name is a letter."""
    if b'"' not in text:
        return np.empty(0, np.int64)
    codes = np.frombuffer(text, np.uint8, text.index(b"\n", text.rindex(b'"')) + 1)  # often the header alone
    quotes = np.flatnonzero(codes == _QUOTE)
    # In what programs write, the marks pair up within a line and touch a separator or each other.
    around = np.concatenate([codes[quotes[0::2] - 1], codes[quotes[1::2] + 1]])
    if (_separators(around, delimiter) | (around == _QUOTE)).all() and not (
        np.searchsorted(quotes, np.flatnonzero(codes == _NEWLINE)) % 2
    ).any():
        return quotes
    stop = r" \t" if delimiter == " " else re.escape(delimiter)
    pad = {" ": "", "\t": " *+"}.get(delimiter, r"[ \t]*+")
    field = rf'(?<![^\n{stop}]){pad}("(?:[^"]++|"")*+"){pad}(?=[\n{stop}])'
    found = re.finditer((rf"(?m)^[ \t]*+{comment_start(comments)}.*|" * (comments is not False) + field).encode(), text)
    spans = np.fromiter((match.span(1) for match in found if match.lastindex), np.dtype((np.int64, 2)))
    return (spans - [0, 1]).ravel()


def _split_block(
    codes: np.ndarray, quotes: np.ndarray, delimiter: str, first_line: int, comments: bool | str | None
) -> Rows:
    ends = np.flatnonzero(_separators(codes, delimiter))
    if len(quotes):
        ends = ends[np.searchsorted(quotes, ends) % 2 == 0]
    last = np.flatnonzero(codes[ends] == _NEWLINE)
    lines = np.arange(len(last))
    if len(quotes):
        lines[1:] = np.searchsorted(np.flatnonzero(codes == _NEWLINE), ends[last[:-1]]) + 1

    # A separator turns into a space at the end of its field, so the fields tile the block.
    spaced = codes.copy()
    spaced[ends] = _SPACE
    offsets = np.concatenate([[0], ends + 1]).astype(np.int32)
    fields = pa.StringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(spaced))
    fields = pc.utf8_trim_whitespace(fields)
    bounds = np.concatenate([[0], last + 1])
    if delimiter == " " and not (filled := _filled(fields)).all():
        fields, bounds = fields.filter(filled), np.concatenate([[0], np.cumsum(filled)])[bounds]
    used = np.diff(bounds) > 0
    starts, counts, lines = bounds[:-1][used], np.diff(bounds)[used], lines[used]

    leading = fields.take(starts)
    marked = mask(pc.or_(pc.starts_with(leading, "#"), pc.starts_with(leading, "%")))
    if isinstance(comments, str) and marked.any():
        marked = mask(pc.match_substring_regex(leading, "^" + comment_start(comments)))
    unclosed = np.zeros(len(starts), bool)
    if (codes == _QUOTE).any():
        fields, broken = _unquoted(fields)
        unclosed = np.logical_or.reduceat(broken, starts)
    widths = counts
    if not (filled := _filled(fields)).all():
        reach = np.maximum.reduceat(np.where(filled, np.arange(1, len(filled) + 1), 0), starts)
        widths = np.maximum(reach - starts, 0)
    return Rows(fields, starts, counts, widths, lines + first_line, marked, unclosed).where(widths > 0)


def _filled(fields: pa.Array) -> np.ndarray:
    return pc.binary_length(fields).to_numpy() > 0


def _unquoted(fields: pa.Array) -> tuple[pa.Array, np.ndarray]:
    """The fields without their quotation marks, and those whose opening mark is never closed."""
    opened = pc.starts_with(fields, '"')
    broken = mask(opened).copy()
    chosen = fields.filter(opened)
    broken[mask(opened)] = pc.count_substring(chosen, '"').to_numpy() % 2 == 1
    inner = pc.replace_substring(pc.utf8_slice_codeunits(chosen, 1, -1), '""', '"')
    bare = pc.if_else(pc.ends_with(chosen, '"'), pc.utf8_trim_whitespace(inner), chosen)
    return pc.replace_with_mask(fields, opened, bare), broken
