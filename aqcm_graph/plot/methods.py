"""Methods side by side."""

import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from . import style

_LOWER_IS_BETTER = ("description_length", "degree_corrected_length", "seconds", "p")
_MOST_GRAPHS = 8  # that get a column each
_MARKERS = "osD^vPX*h"


def comparison(table: pd.DataFrame, *, columns: Iterable[str] | None = None, ax: Axes | None = None) -> Axes:
    """Draw the table of `evaluation.compare` or of `evaluation.benchmark`. Error bars are standard deviations.

    That of ``compare`` becomes bars, with a row per method and a column per measure. Bars start at zero, each column
    is scaled to its longest, AQCM's rows are blue, and a dash stands where a measure is not defined. Several such
    tables that ``pandas.concat`` has joined under the graphs' names get a scale each.

    That of ``benchmark`` shows one measure. A sweep, or graphs that are named by numbers with fractions, give a curve
    per method. Otherwise each of up to eight graphs has a column, and the last has the mean rank over all graphs, with
    its standard error; 1 is the best.

    Parameters
    ----------
    table
        Numbers indexed by method, or a row per run with the columns ``graph`` and ``method``.
    columns
        The measures to show. By default all that have a number; or for ``benchmark``, ``ami`` if every graph has a
        truth, and else ``held_out``.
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
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"table must be a DataFrame from evaluation.compare or benchmark, not {type(table).__name__}")
    if not {"graph", "method"} <= set(table.columns) or table.empty:
        means = table[_measures(table, columns)]
        return _bars(means, table.reindex(columns=[f"{name}_std" for name in means]), ax)
    measures = _measures(table, _usual_measure(table) if columns is None else columns)
    if len(measures) != 1:
        runs = table.groupby(["graph", "method"], sort=False)[measures]
        return _bars(runs.mean(), runs.std(), ax)
    before = table.columns[table.columns.get_loc("graph") : table.columns.get_loc("method")]
    varied = [name for name in before if table[name].nunique() > 1]
    swept = [name for name in varied if table[name].dtype.kind in ("f" if name == "graph" else "fiu")]
    if swept:
        return _curves(table, swept[-1], [name for name in varied if name != swept[-1]], measures[0], ax)
    return _ranks(table, varied or ["graph"], measures[0], ax)


def _usual_measure(table: pd.DataFrame) -> str:
    known = table.notna().groupby(table["graph"], sort=False).any().all()
    return next((name for name in ("ami", "held_out", "modularity") if known.get(name)), "modularity")


def _measures(table: pd.DataFrame, columns: Iterable[str] | None) -> list[str]:
    numbers = table.select_dtypes(["number", "bool"])
    if columns is None:
        others = ["our_own", *(f"{name}_std" for name in numbers)]
        return [name for name in numbers.dropna(axis=1, how="all") if name not in others]
    columns = [columns] if isinstance(columns, str) else list(columns)
    for name in columns:
        if name not in numbers:
            raise ValueError(f"the table has no numeric column {name!r}; it has: {list(numbers)}")
    return columns


def _name(key: Any, between: str = ", ") -> str:
    return between.join(map(str, key)) if isinstance(key, tuple) else str(key)


def _curves(table: pd.DataFrame, parameter: str, others: list[str], measure: str, ax: Axes | None) -> Axes:
    """One for each method, and for each value of the ``others`` that vary too."""
    ax, entries = style.axes(ax, 7, 4.6), []
    for number, (key, runs) in enumerate(table.groupby(["method", *others], sort=False)):
        found = runs.groupby(parameter)[measure].agg(["mean", "std"])
        looks = {"color": style.PALETTE[number % len(style.PALETTE)], "marker": _MARKERS[number % len(_MARKERS)]}
        entries.append(
            ax.errorbar(found.index, found["mean"], found["std"].fillna(0), capsize=2, label=_name(key), **looks)
        )
    ax.set_xlabel(str(parameter), **style.AS_TYPED)
    ax.set_ylabel(str(measure).replace("_", " "), **style.AS_TYPED)
    ax.spines[["top", "right"]].set_visible(False)
    style.legend_below(ax, entries, 3, 32)
    return ax


def _ranks(table: pd.DataFrame, graphs: list[str], measure: str, ax: Axes | None) -> Axes:
    """A method that failed on a graph is last there."""
    names = pd.Series([_name(tuple(key)) for key in table[graphs].to_numpy(object)], table.index)
    runs, shape = (
        table[measure].groupby([table["method"], names], sort=False),
        (table["method"].unique(), names.unique()),
    )
    means, spreads = (one.unstack().reindex(index=shape[0], columns=shape[1]) for one in (runs.mean(), runs.std()))
    ranks = means.dropna(axis=1, how="all").rank(ascending=measure in _LOWER_IS_BETTER, na_option="bottom")
    shown = slice(None if len(shape[1]) <= _MOST_GRAPHS else 0)
    means, spreads = means.iloc[:, shown], spreads.iloc[:, shown]
    if len(shape[1]) > 1:
        title = "mean rank"
        means, spreads = means.assign(**{title: ranks.mean(axis=1)}), spreads.assign(**{title: ranks.sem(axis=1)})
    ax = _bars(means, spreads, ax)
    ax.set_xlabel(
        f"{str(measure).replace('_', ' ')} on {len(shape[1]):,} graph{'s' * (len(shape[1]) > 1)}", **style.AS_TYPED
    )
    return ax


def _bars(means: pd.DataFrame, spreads: pd.DataFrame, ax: Axes | None) -> Axes:
    """With several levels in the index, all but the last name a graph."""
    count = means.shape[1]
    ax = style.axes(ax, max(1.8 + 1.15 * count + 1.2 * (means.index.nlevels > 1), 4.5), 1 + 0.36 * len(means))
    if means.empty:
        return style.blank(ax, "nothing to compare")
    graph = pd.factorize(means.index.droplevel(-1))[0] if means.index.nlevels > 1 else np.zeros(len(means), int)
    rows = np.arange(len(means)) + np.cumsum(np.diff(graph, prepend=0) != 0) / 2
    methods = map(str, means.index.get_level_values(-1))
    colours = np.array(["#8CC4E8" if "aqcm" in method.lower() else "#F2CE80" for method in methods])
    numbers = (one.to_numpy(np.float64, na_value=np.nan).T for one in (means, spreads))
    for place, (values, errors) in enumerate(zip(*numbers, strict=True)):
        errors = np.nan_to_num(errors)
        for own in (graph == one for one in range(graph.max() + 1)):
            known = own & np.isfinite(values)
            low, high = (values - errors)[known].min(initial=0), (values + errors)[known].max(initial=0)
            scale = 0.88 / ((high - low) or 1)
            zero, varies = place - scale * low, known & (errors > 0)
            ax.barh(rows[known], scale * values[known], 0.72, zero, color=colours[known].tolist())
            ax.plot([zero] * 2, rows[own][[0, -1]] + [-0.5, 0.5], color=style.GREY, linewidth=0.6)
            if varies.any():  # under the number
                ends = zero + scale * values[varies], rows[varies] + 0.26
                ax.errorbar(*ends, xerr=scale * errors[varies], fmt="none", color=style.INK, linewidth=0.9, capsize=1.5)
        for row, value in zip(rows.tolist(), values.tolist(), strict=True):
            ax.text(place + 0.04, row, _number(value), va="center", size="small", color=style.INK)
    names = [textwrap.fill(str(name).replace("_", " "), 12) for name in means.columns]
    ax.xaxis.tick_top()
    ax.set_xticks(range(count), names, ha="left", size="small", **style.AS_TYPED)
    ax.set_yticks(rows, [_name(key, ": ") for key in means.index], **style.AS_TYPED)
    ax.set(xlim=(-0.02, count), ylim=(rows[-1] + 0.5, -0.5))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    return ax


def _number(value: float) -> str:
    if np.isnan(value):
        return "–"
    return f"{value:,.0f}" if value.is_integer() or abs(value) >= 100 else f"{value:.3f}"
