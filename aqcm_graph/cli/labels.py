"""The tables of labels that ``--initial-membership`` and ``--fixed`` name."""

import csv
import io
import re

from ..export.texts import label_texts
from ..files.unpack import load
from ..fitting.options import Labels
from ..network import Network

_HEADER = re.compile(r'(?im)^"?node"?[\t,; ]+"?(?:community|label)\b.*')


def fill(labels: Labels, network: Network) -> None:
    """Read node and label from the first two columns, as the command writes them. An empty label is none.

    What stands above our own header is skipped, and without that, a first row that names no node.
    Of several rows for one node, the first counts.
    """
    try:
        data = load(labels.path).data
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        text = text[header.end() :] if (header := _HEADER.search(text)) else text
        first = text.lstrip().partition("\n")[0]
        delimiter = next((sign for sign in "\t,;" if sign in first), " ")
        rows = [row for row in csv.reader(io.StringIO(text, newline=None), delimiter=delimiter) if any(row)]
    except (UnicodeError, csv.Error):
        raise ValueError(f"{labels.path}: the labels must be CSV in UTF-8") from None
    if not rows or min(map(len, rows)) < 2:
        raise ValueError(f"{labels.path}: each row must have a node and a label")
    nodes = dict(zip(label_texts(network.labels), network.labels, strict=True))
    is_header = not header and rows[0][0].strip() not in nodes
    for node, label, *_ in rows[is_header:]:
        labels.setdefault(nodes.get(node, nodes.get(node.strip(), node)), label.strip() or None)
