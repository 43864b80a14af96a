"""Reference results and public data, which lie beside the project if they are there at all."""

import gzip
import json
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference data is not beside the project")


def reference(name):
    with gzip.open(SHARED / "reference" / f"{name}.json.gz") as stream:
        return json.load(stream)
