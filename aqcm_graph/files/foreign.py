"""Formats that are known and not read, each refused by its name with a way to convert it."""

import re

_SAVE = "save it as GraphML or CSV"
_GEPHI = f"open it in Gephi and {_SAVE}"
_PICTURE = "a picture of a network; write the network itself as GraphML or CSV"

# What each format is, by the name or the ending that a caller may give.
FOREIGN = {
    "dot": "a Graphviz DOT file; convert it with Graphviz's gv2gml",
    "dimacs": "a DIMACS file; keep its lines that begin with a or e, without that letter, as an edge list",
    "tgf": f"in the Trivial Graph Format (TGF); open it in yEd and {_SAVE}, or keep the lines below # as an edge list",
    "metis": "a METIS graph; read it with networkit.readGraph and save it as GML",
    "dl": f"a UCINET DL file; {_GEPHI}",
    "gdf": f"a GUESS GDF file; {_GEPHI}",
    "vna": f"a Netdraw VNA file; {_GEPHI}",
    "tlp": f"a Tulip TLP file; {_GEPHI}",
    "xgmml": f"XGMML; open it in Cytoscape and {_SAVE}",
    "leda": f"a LEDA graph; read it with networkx.read_leda and {_SAVE}",
    "graph6": f"in the format graph6; read it with networkx.read_graph6 and {_SAVE}",
    "sparse6": f"in the format sparse6; read it with networkx.read_sparse6 and {_SAVE}",
    "digraph6": "in the format digraph6; list its edges with nauty's showg",
    "hdf5": "HDF5, such as h5ad or loom; save its graph, such as obsp['connectivities'], with scipy.sparse.save_npz",
    "rds": "R data (RDS or RData); save the network in R with igraph::write_graph as GraphML",
    "sqlite": "an SQLite database; export its table of edges as CSV",
    "svg": f"SVG, {_PICTURE}",
    "latex": f"LaTeX, {_PICTURE}",
    "network_text": f"networkx's network text, {_PICTURE}",
}

_BYTES = {
    rb"PK\x03\x04": "a zip archive; unpack it first",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf": "compressed, but not by gzip; unpack it first",
    rb"(?s).{257}ustar[\0 ]": "a tar archive; unpack it first",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file; save it as xlsx or CSV",
    rb"\x80[\x02-\x05]|c(?:copy_reg\n_reconstructor|igraph\nGraph)\n": (
        "a pickle, which is never loaded; save the network as GraphML or CSV"
    ),
    rb"\x89HDF\r\n": FOREIGN["hdf5"],
    rb"RD[XA][23]\n|X\n\0\0\0": FOREIGN["rds"],
    rb"SQLite format 3\0": FOREIGN["sqlite"],
    rb"\x89PNG|%PDF-\d|\xff\xd8\xff": _PICTURE,
}
_TEXT = {
    r"(?s)\s*+(?=<).*?<svg[\s>]": "svg",
    r"(?s)\s*+(?=<).*?(?:XGMML|xgmml)": "xgmml",
    r'(?i)(?:\s*+(?:(?:#|//).*+|/\*(?s:.*?)\*/))*+\s*+(?:strict\s+)?(?:di)?graph(?:\s+(?:"[^"]*"|[\w.]+))?\s*\{': "dot",
    r"(?:\s*+c\b.*+)*+\s*+p[ \t]+(?:edges?|col|sp|max|min|asn|tw|cep)[ \t]+\d+[ \t]+\d": "dimacs",
    r"(?i)\s*+dl(?:[\s,]+(?:n[rcm]?|format)\s*=|[ \t]*\n|\s+n\s+\d+\s+(?:format|labels|data))": "dl",
    r"(?i)\s*+nodedef>": "gdf",
    r"(?i)\s*+\*(?:node|tie) (?:data|properties)": "vna",
    r'\s*+\(tlp\s+"': "tlp",
    r"(?:\s*+#.*+)*+\s*+LEDA\.GRAPH": "leda",
    r">>graph6<<": "graph6",
    r">>sparse6<<|(?::[?-~]++\n?)++\Z": "sparse6",
    r">>digraph6<<|(?:&[?-~]++\n?)++\Z": "digraph6",
    r"\s*+\\(?:documentclass|begin\{)": "latex",
    r"(?:[╙╟]──|\+--) |╙\n": "network_text",
}


def refuse_foreign(start: bytes, text: str) -> None:
    """Stop if the first bytes of a file, or the text that they spell, show a format that is not read."""
    found = [what for pattern, what in _BYTES.items() if re.match(pattern, start)]
    found += [FOREIGN[name] for pattern, name in _TEXT.items() if re.match(pattern, text)]
    lines = text.split()
    if lines and all(map(_is_graph6, lines[:2])) and " " not in text and "\t" not in text:
        found.append(FOREIGN["graph6"])
    if re.match(r"(?i)\s*+<(?:\?xml|!doctype|html)", text):
        found.append("a web page, or XML that is neither GraphML nor GEXF")
    if found:
        raise ValueError(f"the file is {found[0]}")


def _is_graph6(line: str) -> bool:
    """Whether a line has the signs of graph6, and the length that its first sign calls for."""
    if not re.fullmatch("[?-~]+", line):
        return False
    n = ord(line[0]) - 63
    return len(line) > 300 if n == 63 else len(line) == 1 + (n * (n - 1) // 2 + 5) // 6
