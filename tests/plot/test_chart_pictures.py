import numpy as np
import pandas as pd

from aqcm_graph import evaluation, plot
from tests.plot.drawn import fresh, novel


def test_each_level_has_its_histogram():
    hierarchy = novel()[1].hierarchy
    ax = plot.sizes(hierarchy, ax=fresh())
    for row, (level, steps, note) in enumerate(zip(hierarchy.levels, ax.patches, ax.texts, strict=True)):
        heights, bins, _ = steps.get_data()
        sizes = [len(cluster) for cluster in level if len(cluster) > 1]
        counts = np.histogram(sizes, bins)[0]
        np.testing.assert_allclose((heights - row) / (heights - row).max(), counts / counts.max())
        assert note.get_text().startswith(f"{len(sizes)} cluster")


def test_the_profile_steps_through_the_table():
    result = novel()[1]
    ax, table = plot.profile(result, ax=fresh()), result.hierarchy.profile()[::-1]
    counts, bounds, _ = ax.patches[0].get_data()
    assert counts.tolist() == table["communities"].tolist()
    np.testing.assert_allclose(bounds[1:-1], table["resolution_max"].iloc[:-1])
    curve, chosen = ax.figure.axes[1].lines
    assert abs(np.log2(chosen.get_xdata()[0] / curve.get_xdata()[np.argmax(curve.get_ydata())])) < 0.6
    assert ax.lines[0].get_ydata()[0] == len(result.communities)


def test_bars_are_in_proportion_and_undefined_values_have_none():
    table = pd.DataFrame({"ami": [0.8, np.nan, -0.2], "empty": np.nan, "note": "text"}, index=["AQCM", "$a$", "b"])
    ax = plot.comparison(table, ax=fresh())
    assert [text.get_text() for text in ax.texts] == ["0.800", "–", "-0.200"]
    first, last = ax.patches
    assert np.isclose(first.get_width(), -4 * last.get_width())
    assert first.get_facecolor() != last.get_facecolor()
    assert not any(label.get_parse_math() for label in ax.get_yticklabels())


def test_the_comparison_takes_what_compare_returns():
    table = evaluation.compare(novel()[0])
    ax = plot.comparison(table, columns=["communities"], ax=fresh())
    assert [label.get_text() for label in ax.get_yticklabels()] == table.index.tolist()
    assert [int(text.get_text()) for text in ax.texts] == table["communities"].tolist()


def test_the_spread_of_repeated_runs_is_no_measure_of_its_own():
    table = pd.DataFrame({"communities": [30, 16], "communities_std": [0, 2]}, index=["AQCM", "Leiden"])
    assert [text.get_text() for text in plot.comparison(table).texts] == ["30", "16"]
