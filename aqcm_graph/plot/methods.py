"""Methods side by side."""

import textwrap
from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from . import style


def comparison(table: pd.DataFrame, *, columns: Iterable[str] | None = None, ax: Axes | None = None) -> Axes:
    """Draw the table of `evaluation.compare` as bars, a row per method and a column per measure.

    Bars start at zero, and each column is scaled to its longest. AQCM's rows are blue. A dash stands
    where a measure is not defined. To compare within a branch, give ``compare`` its subgraph.

    Parameters
    ----------
    table
        Numbers, indexed by method.
    columns
        The measures to show. By default all that have a number, but not the spreads of repeated runs.
    ax
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import pandas as pd
    >>> from aqcm_graph import plot
    >>> table = pd.DataFrame({"communities": [30, 16]}, index=["AQCM", "Leiden"])
    >>> [text.get_text() for text in plot.comparison(table).texts]
    ['30', '16']
    """
    table = _measures(table, columns)
    rows, count = np.arange(len(table)), table.shape[1]
    ax = style.axes(ax, 1.8 + 1.15 * count, 0.9 + 0.36 * len(table))
    if table.empty:
        return style.blank(ax, "nothing to compare")
    methods = list(map(str, table.index))
    colours = np.array(["#8CC4E8" if "aqcm" in method.lower() else "#F2CE80" for method in methods])
    for place, values in enumerate(table.to_numpy(np.float64, na_value=np.nan).T):
        known = np.isfinite(values)
        low, high = values[known].min(initial=0), values[known].max(initial=0)
        scale = 0.88 / ((high - low) or 1)
        ax.barh(rows[known], scale * values[known], 0.72, place - scale * low, color=colours[known].tolist())
        ax.axvline(place - scale * low, color=style.GREY, linewidth=0.6)
        for row, value in enumerate(values.tolist()):
            ax.text(place + 0.04, row, _number(value), va="center", size="small", color=style.INK)
    names = [textwrap.fill(str(name).replace("_", " "), 12) for name in table.columns]
    ax.xaxis.tick_top()
    ax.set_xticks(range(count), names, ha="left", size="small", **style.AS_TYPED)
    ax.set_yticks(rows, methods, **style.AS_TYPED)
    ax.set(xlim=(-0.02, count), ylim=(len(table) - 0.5, -0.5))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    return ax


def _measures(table: pd.DataFrame, columns: Iterable[str] | None) -> pd.DataFrame:
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"table must be the DataFrame that evaluation.compare returns, not {type(table).__name__}")
    numbers = table.select_dtypes(["number", "bool"])
    if columns is None:
        spreads = [f"{name}_std" for name in numbers if f"{name}_std" in numbers]
        return numbers.drop(columns=spreads).dropna(axis=1, how="all")
    columns = [columns] if isinstance(columns, str) else list(columns)
    for name in columns:
        if name not in numbers:
            raise ValueError(f"the table has no numeric column {name!r}; it has: {list(numbers)}")
    return numbers[columns]


def _number(value: float) -> str:
    if np.isnan(value):
        return "–"
    return f"{value:,.0f}" if value.is_integer() or abs(value) >= 100 else f"{value:.3f}"
