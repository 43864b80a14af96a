"""Colours and places, beside those of plot.network, and the page on a phone."""

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex

from aqcm_graph import aqcm, plot
from tests.plot.drawn import fresh, part
from tests.plot.explorer.reader import BOXES, discs, fills, find, labels_apart, press, rgb, rows, title, trail
from tests.plot.explorer.test_map_content import NOVEL, planted

DOTS = "all => all.map(one => one.style.backgroundColor)"


def centres(frame):
    boxes = discs(frame).evaluate_all(BOXES)
    return np.array([[box["x"] + box["width"] / 2, -box["y"] - box["height"] / 2] for box in boxes])


def test_communities_and_their_nodes_lie_where_the_picture_has_them(show):
    result = aqcm(NOVEL)
    frame, nodes = show(plot.explore(result).html), list(result.hierarchy.nodes)
    points = dict(zip(sorted(nodes), part(plot.network(result, ax=fresh()), "nodes").get_offsets(), strict=True))
    means = np.array([np.mean([points[node] for node in members], axis=0) for members in result.communities])
    assert min(np.corrcoef(centres(frame)[:, axis], means[:, axis])[0, 1] for axis in (0, 1)) > 0.99
    discs(frame).first.click()
    names = discs(frame).evaluate_all("all => all.map(one => one.ariaLabel)")[: len(result.communities[0])]
    inside = np.array([points[name] for name in names])
    assert min(np.corrcoef(centres(frame)[: len(names), axis], inside[:, axis])[0, 1] for axis in (0, 1)) > 0.98


def test_colours_fit_the_view_resist_outliers_and_are_those_of_the_picture(show):
    graph = nx.ring_of_cliques(8, 20)
    for node, data in graph.nodes(data=True):
        data["country"] = f"land {node // 5:02}"
        data["year"] = 0 if node % 10 == 9 else 2000 + node // 20 + node % 3 / 2
    result = aqcm(graph)
    frame = show(plot.explore(result).html, fragment="#colour=year")
    years = [[graph.nodes[node]["year"] for node in members] for members in result.communities]
    assert len(set(fills(frame))) == 8
    ends = [min(map(np.median, years)), max(map(np.median, years))]
    assert list(map(float, frame.locator("#legend .ends span").all_text_contents())) == ends
    assert discs(frame).last.get_attribute("title").endswith(f"median year {np.median(years[-1]):g}")
    discs(frame).last.click()
    said = dict(rows(frame, "year"))
    assert (float(said["median"]), said["range"]) == (np.median(years[-1]), "0 to 2008")
    assert float(said["mean"]) == pytest.approx(np.mean(years[-1]), abs=0.05)

    members = result.communities[-1]
    for attribute in ("year", "country"):
        frame.get_by_label("Colour by").select_option(attribute)
        labels = discs(frame).evaluate_all("all => all.map(one => one.ariaLabel)")[:20]
        shown = {int(label.split(",")[0]): fill for label, fill in zip(labels, fills(frame), strict=False)}
        dots = part(plot.network(result, colour=attribute, branch=members, ax=fresh()), "nodes").get_facecolor()
        assert shown == {node: rgb(to_hex(dot)) for node, dot in zip(sorted(members), dots, strict=True)}
    meanings = {graph.nodes[node]["country"]: fill for node, fill in shown.items()}
    assert len(set(meanings.values())) == 4
    legend = frame.locator("#legend li").all_text_contents(), frame.locator("#legend .swatch").evaluate_all(DOTS)
    assert dict(zip(*legend, strict=True)) == meanings
    assert rows(frame, "country") == [[name, "25%"] for name in sorted(meanings)]
    keys = frame.locator("h2:text-is('Key members') + ul .swatch").evaluate_all(DOTS)
    assert keys == [shown[int(name)] for (name,) in rows(frame, "Key members")]


def test_a_double_click_opens_one_level_and_the_panel_shows_its_heading(show):
    frame = show(plot.explore(aqcm(planted(), n_communities=3)).html)
    discs(frame).first.dblclick()
    assert len(trail(frame)) == 2
    discs(frame).first.dispatch_event("click", {"detail": 2})  # as if this disc had come to lie under the pointer
    assert len(trail(frame)) == 2

    find(frame, "5")
    frame.get_by_role("button", name="Show more").click()
    frame.locator("#panel li button").last.scroll_into_view_if_needed()
    assert frame.locator("h1").bounding_box()["y"] < 0
    frame.locator("#panel li button").last.click()
    assert title(frame) != "5" and frame.locator("h1").bounding_box()["y"] > frame.locator("aside").bounding_box()["y"]


def test_on_a_phone(show, browser):
    graph = nx.relabel_nodes(planted(), {node: f"Incomprehensibilities{node} Municipality" for node in range(240)})
    frame = show(plot.explore(aqcm(graph, n_communities=3), attribute="kind").html)
    frame.page.set_viewport_size({"width": 390, "height": 780})
    frame.wait_for_function("() => document.querySelector('#drawing svg').width.baseVal.value === 390")
    for _ in range(2):
        discs(frame).first.click()
        names = discs(frame).evaluate_all("all => all.map(one => one.ariaLabel)")
        words = {word.strip(",") for name in names for word in name.split()}
        assert len(labels := labels_apart(frame)) > 3
        assert all(word in words or word.endswith("…") for label in labels for word in label.split())
    assert len(trail(frame)) == 3
    assert frame.locator("#trail button").evaluate_all("all => all.every(one => one.scrollWidth <= one.clientWidth)")
    assert frame.evaluate("document.documentElement.scrollWidth") == 390

    if browser.browser_type.name == "chromium":  # only its protocol has two fingers
        fingers, before, opened = frame.page.context.new_cdp_session(frame.page), centres(frame), title(frame)
        for kind, reach in [("touchStart", 40), ("touchMove", 60), ("touchMove", 80), ("touchEnd", 0)]:
            points = [{"x": 195 + side * reach, "y": 300, "id": side + 1} for side in (-1, 1) if reach]
            fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        press(frame)
        assert np.ptp(centres(frame), axis=0) == pytest.approx(2 * np.ptp(before, axis=0), rel=0.01)
        assert title(frame) == opened
