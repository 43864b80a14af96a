"""The page of benchmarks shows the tables that the scripts wrote."""

import re
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def test_the_page_has_every_table():
    page = (DOCS / "benchmarks.md").read_text(encoding="utf-8")
    shown = {name: text.strip() for name, text in re.findall(r"(?s)<!-- ([\w-]+) -->\n(.*?)<!-- end -->", page)}
    written = {path.stem: path.read_text(encoding="utf-8").strip() for path in (DOCS / "results").glob("*.md")}
    assert shown == written
