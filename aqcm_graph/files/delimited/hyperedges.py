"""Reading a hypergraph from text with a line of members for each hyperedge."""

import json
import re
import warnings

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...network import Network
from ...network.hypergraph import from_incidences, from_sets
from ...network.tables.messages import line_error, shown
from ...network.tables.options import Options
from ..unpack import parsing
from .dialect import DELIMITERS, first_rows
from .header import stem
from .rows import mask, split_rows

_JSON_LISTS = re.compile(rb"\s*\[\s*\[")


def parse_hyperedges(text: bytes, delimiter: str | None, options: Options) -> Network:
    """A hyperedge is named for its line. Empty fields are skipped, since a spreadsheet pads short rows with them."""
    if _JSON_LISTS.match(text):
        with parsing("JSON"):
            return from_sets([list(map(str, members)) for members in json.loads(text)])
    delimiter, chunks, lines = delimiter or _delimiter(text, options), [], []
    for rows in split_rows(text, delimiter, options.comments):
        rows = rows.where((rows.lines > (options.header or 0)) & ~(rows.marked & (options.comments is not False)))
        for row in np.flatnonzero(rows.unclosed)[:1]:
            raise line_error(rows.lines[row], rows.cells(row)[0], "opens a quotation mark that is never closed")
        places = np.arange(rows.widths.sum()) + np.repeat(rows.starts + rows.widths - rows.widths.cumsum(), rows.widths)
        fields = rows.fields.take(places)
        is_filled = mask(pc.not_equal(fields, ""))
        chunks.append(fields.filter(is_filled))
        lines.append(np.repeat(rows.lines, rows.widths)[is_filled])
    members, owners = pa.chunked_array(chunks, pa.string()).cast(pa.large_string()), np.concatenate(lines)
    width = np.count_nonzero(owners == owners[:1]) if len(owners) else 0
    if options.header is None and _is_header(members[:width].to_pylist(), members[width : width + 1000].to_pylist()):
        members, owners = members[width:], owners[width:]
    encoded = members.combine_chunks().dictionary_encode()
    names, places = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
    if options.header is None and width == 1 < len(owners) and places[1:].all() and not names[0].isdecimal():
        warnings.warn(
            f"line {owners[0]} ({shown(names[0])}) is read as a hyperedge of one node that is in no other; "
            f"set the option header to {owners[0]} if it is a title, or to 0",
            stacklevel=2,
        )
    numbers = range(owners.max(initial=0) + 1)
    return from_incidences(names, numbers, places, owners)


def _delimiter(text: bytes, options: Options) -> str:
    """The first that splits most rows, or else the one that splits the most. A row may have a single member."""
    shares = {}
    for sign in DELIMITERS:
        split = [row.size > 1 for row in first_rows(text, sign, options) if not row.comment]
        shares[sign] = sum(split) / max(len(split), 1)
    return next((sign for sign, share in shares.items() if share >= 1 / 3), max(shares, key=shares.__getitem__))


def _is_header(first: list[str], below: list[str]) -> bool:
    """Whether a row numbers its columns, as in member1, member2, unlike any name below it."""
    stems = set(map(stem, first))
    numbers = [int(found[0]) if (found := re.search(r"\d{1,9}", name)) else -1 for name in first]
    counts = len(first) > 1 and numbers[0] in (0, 1) and numbers == list(range(numbers[0], numbers[0] + len(first)))
    return counts and len(stems) == 1 and bool(below) and stems.isdisjoint(map(stem, below))
