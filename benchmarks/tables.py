"""Markdown tables for the manual."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd


def markdown(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """A table with numbers to three decimals, aligned to the right."""
    lines = [header, ["---", *["--:"] * (len(header) - 1)]]
    lines += [
        [f"{cell:.3f}".replace("nan", "") if isinstance(cell, float) else str(cell) for cell in row] for row in rows
    ]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def write(text: str, name: str, folder: Path | None) -> None:
    """Print a result. With the manual's folder, also put it in its place in ``benchmarks.md``."""
    print(f"## {name}\n\n{text}", flush=True)
    if folder:
        page = folder / "benchmarks.md"
        block = re.compile(rf"(?s)(?<=<!-- {name} -->\n).*?(?=<!-- end -->)")
        filled, count = block.subn(lambda _: f"\n{text}\n", page.read_text(encoding="utf-8"), count=1)
        if not count:
            raise ValueError(f"{page} has no place marked <!-- {name} -->")
        page.write_text(filled, encoding="utf-8")


def with_mean(rows: dict[str, Any]) -> pd.DataFrame:
    """Rows of scores, and their mean."""
    frame = pd.DataFrame.from_dict(rows, orient="index")
    frame.loc["**mean**"] = frame.mean()
    return frame


def as_markdown(frame: pd.DataFrame) -> str:
    """With the index as the first column."""
    return markdown(["", *frame.columns], frame.itertuples())
