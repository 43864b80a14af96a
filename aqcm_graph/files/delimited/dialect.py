"""The first rows of an edge list, and the delimiter that they show."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ...network.tables.cells import is_number, is_value
from ...network.tables.exports import KONECT, joined_columns
from ...network.tables.names import known_ends
from ...network.tables.options import Options
from ...network.tables.roles import SAMPLE_ROWS
from ...runtime.limits import TooLargeError
from .rows import MAX_COLUMNS, comment_start, split_rows

TITLE_ROWS = 30

_SAMPLE_BYTES = 2**16
DELIMITERS = ("\t", ";", ",", "|", " ")
_EXCEL_HINT = re.compile(rb'"?sep=([\t ,;|:])"?[\t ,;|]*(?=\n)', re.IGNORECASE)


class Row(NamedTuple):
    """A row's line, its fields up to the last that is filled, and how many fields it has in all."""

    line: int
    cells: list[str]
    size: int
    comment: bool

    def cell(self, column: int) -> str:
        """A field, which is empty past the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""

    def check_width(self) -> None:
        """Stop if the row has more fields than were kept."""
        if len(self.cells) >= MAX_COLUMNS:
            raise TooLargeError(f"line {self.line} has {self.size:,} fields, and the limit is {MAX_COLUMNS - 1:,}")


def most_common(values: Iterable[int]) -> int:
    """The most frequent value, the earliest in a tie, or 0 if there is none."""
    return next((value for value, _ in Counter(values).most_common(1)), 0)


def take_excel_hint(text: bytes) -> tuple[bytes, str | None]:
    """Blank a first line such as ``sep=;``, and give the delimiter that it names."""
    hint = _EXCEL_HINT.match(text)
    return (text[hint.end() :], hint[1].decode()) if hint else (text, None)


def first_rows(text: bytes, delimiter: str, options: Options, at_least: int = 1) -> list[Row]:
    """The first rows from the option ``header`` on, with the comments just above them.

    However long the lines are, there are ``at_least`` so many if the text has them.
    """
    comments = options.comments is not False
    start = 0
    for _ in range((options.header or 1) - 1):
        start = text.find(b"\n", start) + 1
        if not start:
            return []
    remarks = re.compile(rf"(?m)(?:[ \t]*+(?:{comment_start(options.comments)}.*+)?\n)*+".encode())
    if comments and (preamble := remarks.match(text, start)):
        start = max(start, text.rfind(b"\n", 0, max(0, preamble.end() - _SAMPLE_BYTES // 16)) + 1)
        stop = preamble.end() + _SAMPLE_BYTES
    else:
        stop = start + _SAMPLE_BYTES
    end = stop - _SAMPLE_BYTES
    for _ in range(at_least - 1):
        end = text.find(b"\n", end) + 1 or len(text)
    stop = max(stop, end)
    skipped = text.count(b"\n", 0, start)
    sample: list[Row] = []
    wanted = SAMPLE_ROWS
    for rows in split_rows(text[start : text.find(b"\n", stop) + 1 or None], delimiter, options.comments):
        for row in range(len(rows)):
            comment = comments and bool(rows.marked[row])
            if wanted and not (comment and wanted < SAMPLE_ROWS):
                sample.append(Row(int(rows.lines[row]) + skipped, rows.cells(row), rows.counts[row], comment))
                wanted -= not comment
    return sample


def find_known_header(rows: list[Row], delimiter: str) -> int | None:
    """The place of the first row that names a source and a target, and heads rows that suit it."""
    for place, row in enumerate(rows[:TITLE_ROWS]):
        ends = known_ends(row.cells)
        if ends is None and joined_columns(row.cells, [below.cells for below in rows[place + 1 :]]):
            return place
        if ends is None or any(map(is_number, row.cells)):
            continue
        width = most_common(len(below.cells) for below in rows[place + 1 :]) or len(row.cells)
        if width - len(row.cells) in (0, 1) if delimiter == " " else width > 1:
            return place
    return None


def detect_delimiter(text: bytes, options: Options) -> str:
    """The delimiter of a known header, or else the first candidate that splits most rows."""
    samples = {
        candidate: [row for row in first_rows(text, candidate, options) if not row.comment] for candidate in DELIMITERS
    }
    for candidate, rows in samples.items():
        if find_known_header(rows, candidate) is not None:
            return candidate
    spaced = samples[" "]
    if spaced and all(len(row.cells) > 1 and all(map(is_number, row.cells)) for row in spaced):
        ends = (cell for row in samples["\t"] if len(row.cells) > 1 for cell in row.cells[:2])
        if KONECT.match(text) or any(" " in cell and not is_number(cell) for cell in ends):
            return " "  # KONECT mixes spaces and tabs, even within a row
    for candidate, rows in samples.items():
        if rows and all(_is_numeric_row(row) for row in rows[1:] or rows):
            return candidate
    split = {candidate: sum(len(row.cells) > 1 for row in rows) for candidate, rows in samples.items()}
    chosen = next(
        (candidate for candidate, rows in samples.items() if 2 * split[candidate] >= len(rows)),
        max(split, key=split.__getitem__),
    )
    rows = samples[chosen]
    if _is_even(spaced) and all(is_number(cell) for row in spaced for cell in row.cells):
        mixed = any(len(row.cells) < 2 or " " in row.cell(0) + row.cell(1) for row in rows)
        return " " if mixed else chosen
    for rival in DELIMITERS[DELIMITERS.index(chosen) + 1 :]:
        if _is_even(samples[rival]) and _fits_too(rival, rows, samples[rival], chosen):
            raise ValueError(
                f"line {rows[0].line} can be split at {chosen!r} or at {rival!r}; set the option delimiter"
            )
    return chosen


def _is_numeric_row(row: Row) -> bool:
    """Whether the fields after the first are several numbers, so that any comma in them is a decimal mark."""
    # Two numbers with a space between them may pass for one with a thousands separator.
    return len(row.cells) > 2 and all(is_value(cell) and not re.search(r"\s", cell) for cell in row.cells[1:])


def _is_even(rows: list[Row]) -> bool:
    widths = {len(row.cells) for row in rows}
    return len(widths) == 1 and widths != {1}


def _fits_too(rival: str, rows: list[Row], rival_rows: list[Row], chosen: str) -> bool:
    """Whether a sign inside the names may be the true delimiter. That of "Smith, J" is not."""
    if rival == " ":
        return chosen == "," and all(
            is_number(row.cell(2)) and "," not in row.cell(0) + row.cell(1) for row in rival_rows
        )
    tight = re.compile(re.escape(rival) + "(?! )")
    return all(tight.search(row.cell(0)) or tight.search(row.cell(1)) for row in rows)
