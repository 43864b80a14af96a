"""The tables of labels that ``--initial-membership`` and ``--fixed`` name."""

import csv
import io

from ..export.texts import label_texts
from ..files.unpack import load
from ..network import Network
from ..run.options import Labels


def fill(labels: Labels, network: Network) -> None:
    """Read node and label from the first two columns, as the command writes them. An empty label is none.

    A first row that names no node is a header. Of several rows for one node, the first counts.
    """
    try:
        data = load(labels.path).data
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        first = text.lstrip().partition("\n")[0]
        delimiter = next((sign for sign in "\t,;" if sign in first), " ")
        rows = [row for row in csv.reader(io.StringIO(text, newline=None), delimiter=delimiter) if any(row)]
    except (UnicodeError, csv.Error):
        raise ValueError(f"{labels.path}: the labels must be CSV in UTF-8") from None
    if not rows or min(map(len, rows)) < 2:
        raise ValueError(f"{labels.path}: each row must have a node and a label")
    nodes = dict(zip(label_texts(network.labels), network.labels, strict=True))
    is_header = rows[0][0].strip() not in nodes or rows[0][:2] == ["node", "community"]
    for node, label, *_ in rows[is_header:]:
        labels.setdefault(nodes.get(node, nodes.get(node.strip(), node)), label.strip() or None)
