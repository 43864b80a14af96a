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
    """Print a result. With the manual's folder, also keep it in ``results``, and put it where ``benchmarks.md`` has it.

    A place that is marked ``<!-- name, totals -->`` gets only the rows in bold.
    """
    print(f"## {name}\n\n{text}", flush=True)
    if not folder:
        return
    (Path(__file__).parent / "results" / f"{name}.md").write_text(text, encoding="utf-8")
    page, totals = folder / "benchmarks.md", re.sub(r"(?m)(?<=\|\n)\| (?!\*\*|---).*\n", "", text)
    place = re.compile(rf"(?s)(<!-- {name}(, totals)? -->\n).*?(?=<!-- end -->)")
    filled = place.sub(lambda found: f"{found[1]}\n{totals if found[2] else text}\n", page.read_text(encoding="utf-8"))
    page.write_text(filled, encoding="utf-8")


def with_mean(rows: dict[str, Any] | pd.DataFrame) -> pd.DataFrame:
    """Rows of scores, and their mean."""
    frame = rows.copy() if isinstance(rows, pd.DataFrame) else pd.DataFrame.from_dict(rows, orient="index")
    frame.loc["**mean**"] = frame.mean()
    return frame


def as_markdown(frame: pd.DataFrame) -> str:
    """With the index as the first column."""
    return markdown(["", *frame.columns], frame.itertuples())
