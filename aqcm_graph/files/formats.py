"""Which format a file has, and the function that reads it."""

import importlib
import re
from collections.abc import Callable
from pathlib import PurePath

from ..network.tables.assembly import Networks
from ..network.tables.options import Options, Shape
from .decoding import marked_encoding
from .foreign import FOREIGN, refuse_foreign
from .lookalikes import find_lookalike
from .unpack import Content

# The module and function of each format, which are imported when a file needs them.
FORMATS = {
    "edgelist": ("delimited.edgelist", "read_text"),
    "xlsx": ("tables.workbook", "read_workbook"),
    "matrix": ("delimited.edgelist", "read_text"),
    "hyperedges": ("delimited.edgelist", "read_text"),
    "parquet": ("tables.columnar", "read_parquet"),
    "feather": ("tables.columnar", "read_feather"),
    "graphml": ("graphs.graphml", "read_graphml"),
    "gml": ("graphs.gml", "read_gml"),
    "gexf": ("graphs.gexf", "read_gexf"),
    "pajek": ("graphs.pajek", "read_pajek"),
    "pajek_escaped": ("graphs.pajek", "read_escaped_pajek"),
    "mpx": ("graphs.multinet", "read_multinet"),
    "json": ("graphs.nodelink", "read_json"),
    "sif": ("graphs.neighbours", "read_sif"),
    "lgl": ("graphs.neighbours", "read_lgl"),
    "adjlist": ("graphs.neighbours", "read_adjacency_list"),
    "multiline_adjlist": ("graphs.neighbours", "read_multiline_list"),
    "mtx": ("matrices.arrays", "read_matrix_market"),
    "npy": ("matrices.arrays", "read_npy"),
    "npz": ("matrices.arrays", "read_npz"),
    "mat": ("matrices.arrays", "read_mat"),
}
_ALIASES = {
    "csv": "edgelist",
    "tsv": "edgelist",
    "ncol": "edgelist",
    "xlsm": "xlsx",
    "pq": "parquet",
    "arrow": "feather",
    "net": "pajek",
    "paj": "pajek",
    "multinet": "mpx",
    "cyjs": "json",
    "hif": "json",
    "mm": "mtx",
    "gv": "dot",
    "g6": "graph6",
    "s6": "sparse6",
    "h5": "hdf5",
    "h5ad": "hdf5",
}
# These endings are also given to files of other formats, so the content decides.
_LOOSE_ENDINGS = ("csv", "tsv", "edgelist", "ncol", "matrix", "net", "paj", "json", "mm")
# These name a format that is not read and whose content may not show it.
_FOREIGN_ENDINGS = ("tgf", "metis", "g6", "s6")
# Text that fits an edge list and another format. The caller's options help to choose.
_LOOKALIKE = "lookalike"
_SAMPLE_BYTES = 2**17
TABLES = ("edgelist", "xlsx", "parquet", "feather", _LOOKALIKE)
MATRICES = ("matrix", "mtx", "npy", "npz", "mat")

_MAGIC = {
    "mat": rb"(?s)MATLAB.{120}(?:IM|MI)",
    "parquet": rb"PAR1[\x00-\x08\x15]",  # PAR1 is also the name of a gene
    "feather": rb"(?:ARROW1|FEA1)(?s:.{0,500})\0",
    "npy": rb"\x93NUMPY",
}
_SIGNATURES = {
    "mtx": r"(?i)\s*+%%?MatrixMarket",
    "graphml": r"(?s)\s*+(?=<).*?<(?:\w+:)?graphml[\s>]",
    "gexf": r"(?s)\s*+(?=<).*?<(?:\w+:)?gexf[\s>]",
    "pajek": (
        r"(?i)(?:\s*+[%#].*+)*+\s*+\*[ \t]*+"
        r"(?:network|vertices|partition|vector|permutation|cluster|description|links|edges|arcs|matrix|bipartite"
        r"|states|multilayer|multiplex|intra)\s"
    ),
    "mpx": (
        r"(?:\s*+--.*+)*+\s*+(?:#VERSION\s++\S++\s++)?"
        r"(?:(?i:#TYPE\s++multi(?:plex|layer)\s|#(?:ACTOR|EDGE) ATTRIBUTES\s++.*,\s*+(?:STRING|NUMERIC|DOUBLE)\s"
        r"|#LAYERS\s++.*,\s*+(?:UN)?DIRECTED\b)|#(?:ACTORS|LAYERS|VERTICES)\s*?\n(?s:.*?)(?<=\n)#EDGES\s*?\n.*,.*,)"
    ),
    "gml": r"(?:\s*+(?:#|Creator\s|Version\s|comment\s).*+)*+\s*+graph\s*+\[",
    "json": r'\s*+(?:\[\s*+)?\{\s*+"[^"\n]*+"\s*+:|\s*+\[\s*+\[',
}


def named_format(format: str) -> str:
    """The format that the caller means."""
    name = str(format).lower().lstrip(".")
    name = _ALIASES.get(name, name)
    if name in FOREIGN:
        raise ValueError(f"the format {name} is not read: such a file is {FOREIGN[name]}")
    if name not in FORMATS:
        raise ValueError(f"the option format must be one of {', '.join(FORMATS)}, not {format!r}")
    return name


def detect_format(name: str, data: bytes) -> str:
    """What `reader_of` needs: the format that a file's ending names, or else the one that its first bytes show."""
    ending = PurePath(name.lower().removesuffix(".gz")).suffix[1:]
    named = _ALIASES.get(ending, ending)
    is_other = ending == "mat" and re.match(_SIGNATURES["pajek"], _first_text(data))  # Pajek's matrices end so too
    if ending not in _LOOSE_ENDINGS and named in FORMATS and not is_other:
        return named
    start = data[:_SAMPLE_BYTES]
    if start.startswith(b"PK\3\4") and b"aqcm-hierarchy.json" in start[: 2**14]:
        raise ValueError("the file is a saved hierarchy; open it with aqcm_graph.load")
    if start.startswith(b"PK\3\4") and (b"xl/workbook" in data or b".npy" in start[: 2**14]):
        return binary_format(data) or "npz"
    text = _first_text(data)
    signed = (format for format, signature in _SIGNATURES.items() if re.match(signature, text))
    if found := binary_format(data) or next(signed, None):
        return found
    refuse_foreign(start, text)
    if ending in _FOREIGN_ENDINGS:
        raise ValueError(f"the file is {FOREIGN[named]}")
    return _LOOKALIKE if find_lookalike(text, len(data) <= _SAMPLE_BYTES) else "edgelist"


def binary_format(data: bytes) -> str | None:
    """The format whose magic bytes begin the data."""
    if data.startswith(b"PK\3\4") and b"xl/workbook" in data:
        return "xlsx"
    return next((format for format, magic in _MAGIC.items() if re.match(magic, data[:_SAMPLE_BYTES])), None)


def table_format(data: bytes, shape: Shape) -> str:
    """The kind of file that holds a table whose shape the caller gave."""
    if shape == "hyperedges" and re.match(r'\s*\{\s*"', _first_text(data)):
        return "json"
    format = "xlsx" if data.startswith(b"PK\3\4") else binary_format(data)
    return format if format and (format in TABLES or shape == "matrix") else shape


def reader_of(format: str) -> Callable[[Content, Options], Networks]:
    """The function that reads a format."""
    if format == _LOOKALIKE:
        return _read_lookalike
    module, function = FORMATS[format]
    return getattr(importlib.import_module(f".{module}", __package__), function)


def _first_text(data: bytes) -> str:
    """The start of a file as text, well enough to tell its format. That of a small file ends in a line feed."""
    encoding = marked_encoding(data) or ""
    text = data[:_SAMPLE_BYTES].decode(encoding if encoding.startswith("utf") else "utf-8", "replace")
    text = re.sub(r"\r\r?\n|\r", "\n", text.lstrip("\ufeff"))
    return text if text.endswith("\n") or len(data) > _SAMPLE_BYTES else text + "\n"


def _read_lookalike(content: Content, options: Options) -> Networks:
    """Read the format that the text shows, unless an option speaks of columns, which only an edge list has."""
    found = find_lookalike(_first_text(content.data), len(content.data) <= _SAMPLE_BYTES)
    if found is None or options.columns is not None or options.header is not None or options.split or options.bipartite:
        return reader_of("edgelist")(content, options)
    if not found.certain and options.delimiter is not None and options.delimiter not in " \t":
        return reader_of("edgelist")(content, options)
    if found.format in FOREIGN:
        raise ValueError(f"the file is {FOREIGN[found.format]}; for an edge list, set the option format to edgelist")
    if not found.certain:
        name = found.format
        raise ValueError(f"the file may be {name.upper()} or an edge list; set the option format to {name} or edgelist")
    return reader_of(found.format)(content, options)
