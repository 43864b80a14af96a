"""Reference results and public data, which lie beside the project if they are there at all."""

import gzip
import json
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference data is not beside the project")
matched = set()  # the names of the references that a test has passed against


def reference(name):
    with gzip.open(SHARED / "reference" / f"{name}.json.gz") as stream:
        return json.load(stream)


def unchecked_references():
    """The references that no test has matched in this run. Berkeley's takes minutes, and is a benchmark."""
    present = {path.name.removesuffix(".json.gz") for path in (SHARED / "reference").glob("*.json.gz")}
    return sorted(present - matched - {"berkeley13"}) if present else ["(there are none)"]
