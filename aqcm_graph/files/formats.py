"""Which format a file has, and the function that reads it."""

import importlib
import re
from collections.abc import Callable
from pathlib import PurePath

from ..network import Network
from .decoding import marked_encoding
from .options import Options
from .unpack import Content

# The module and function of each format, which are imported when a file needs them.
FORMATS = {
    "edgelist": ("edgelist", "read_edge_list"),
    "xlsx": ("workbook", "read_workbook"),
    "graphml": ("graphs", "read_graphml"),
    "gml": ("graphs", "read_gml"),
    "gexf": ("graphs", "read_gexf"),
    "pajek": ("graphs", "read_pajek"),
    "mtx": ("matrices", "read_matrix_market"),
    "npz": ("matrices", "read_npz"),
    "mat": ("matrices", "read_mat"),
}
_ALIASES = {"csv": "edgelist", "tsv": "edgelist", "xlsm": "xlsx", "net": "pajek", "mm": "mtx"}
# These endings are also given to files of other formats, so the content decides.
_LOOSE_ENDINGS = ("csv", "tsv", "edgelist", "net", "mm")

_SIGNATURES = {
    "mtx": r"(?i)\s*+%%?MatrixMarket",
    "graphml": r"(?s)\s*+(?=<).*?<graphml[\s>]",
    "gexf": r"(?s)\s*+(?=<).*?<gexf[\s>]",
    "pajek": r"(?i)(?:\s*+%.*+)*+\s*+\*(?:network|vertices)\s",
    "gml": r"(?:\s*+(?:#|Creator\s|Version\s|comment\s).*+)*+\s*+graph\s*+\[",
}
_FOREIGN = {
    rb"PK\x03\x04": "a zip archive; unpack it first",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf": "compressed, but not by gzip; unpack it first",
    rb"(?s).{257}ustar[\0 ]": "a tar archive; unpack it first",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file; save it as xlsx or CSV",
    rb"\x80[\x02-\x05]": "a pickle, which is never loaded; save the network as GraphML or CSV",
    rb"(?i)\s*<(?:\?xml|!doctype|html)": "a web page, or XML that is neither GraphML nor GEXF",
    rb'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:|\s*\[\s*\[': "JSON; save the network as GraphML or CSV",
    rb"\s*(?:strict )?(?:di)?graph(?: \S+)?\s*\{\s": "a Graphviz file; save the network as GraphML or CSV",
}


def named_format(format: str) -> str:
    """The format that the caller means."""
    name = str(format).lower().lstrip(".")
    if (name := _ALIASES.get(name, name)) not in FORMATS:
        raise ValueError(f"the option format must be one of {', '.join(FORMATS)}, not {format!r}")
    return name


def detect_format(name: str, data: bytes) -> str:
    """The format that a file's ending names, or else the one that its first bytes show."""
    ending = PurePath(name.lower().removesuffix(".gz")).suffix[1:]
    if ending not in _LOOSE_ENDINGS and (format := _ALIASES.get(ending, ending)) in FORMATS:
        return format
    start = data[: 2**14]
    if start.startswith(b"MATLAB") and start[126:128] in (b"IM", b"MI"):
        return "mat"
    if start.startswith(b"PK\3\4") and b"aqcm-hierarchy.json" in start:
        raise ValueError("the file is a saved hierarchy; open it with aqcm_graph.load")
    if start.startswith(b"PK\3\4") and (b"xl/workbook" in data or b".npy" in start):
        return "xlsx" if b"xl/workbook" in data else "npz"
    encoding = marked_encoding(start) or ""
    text = start.decode(encoding if encoding.startswith("utf") else "utf-8", "replace").lstrip("\ufeff")
    for format, signature in _SIGNATURES.items():
        if re.match(signature, text.replace("\r", "\n")):
            return format
    for pattern, what in _FOREIGN.items():
        if re.match(pattern, start):
            raise ValueError(f"the file is {what}")
    return "edgelist"


def reader_of(format: str) -> Callable[[Content, Options], Network]:
    """The function that reads a format."""
    module, function = FORMATS[format]
    return getattr(importlib.import_module(f".{module}", __package__), function)
