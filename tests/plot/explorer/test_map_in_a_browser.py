"""The page as people use it. Each takes a second or two to open, so a test goes through several steps."""

import networkx as nx
import pytest

from aqcm_graph import aqcm, plot
from aqcm_graph.plot.explorer import content as page_content
from tests.plot.drawn import AWKWARD
from tests.plot.explorer.reader import discs, fills, find, labels_apart, press, rgb, rows, saved, title, trail
from tests.plot.explorer.test_map_content import NOVEL, planted

HOSTILE = [*AWKWARD, "<img src=x onerror=alert(1)>", "<!--", "$plotly", 'a,"b"\nc', "Zoë 李", "-3"]
FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(1)"]


def test_with_the_mouse_from_the_communities_to_a_node_and_back(show):
    graph = planted(directed=True)
    nx.set_node_attributes(graph, {node: node / 2 for node in graph}, "age")
    result = aqcm(graph, n_communities=3)
    frame, table = show(plot.explore(result, attribute="kind").html), result.describe("kind")
    names = [f"{number} · {name}" for number, name in table["name"].items()]
    assert labels_apart(frame) == names
    assert fills(frame) == list(map(rgb, table["colour"]))

    discs(frame).nth(1).click()
    assert trail(frame) == ["Network", names[1]]
    assert ["{} ({})".format(*row) for row in rows(frame, "Enriched values")] == [table["enriched"][1]]
    assert discs(frame).and_(frame.get_by_label("outside")).count() == 2
    members = saved(frame)
    assert [int(row["node"]) for row in members] == sorted(result.communities[1])
    assert {(row["community"], row["kind"]) for row in members} == {("1", table["name"][1])}

    discs(frame).first.click()
    assert len(labels_apart(frame)) > 15
    discs(frame).first.click()
    node = int(title(frame))
    neighbours = set(nx.all_neighbors(graph, node))
    assert f"{len(neighbours)} neighbours" in frame.inner_text("#panel")
    frame.get_by_role("button", name="Show more").click()
    listed = frame.locator("#panel ul").last.locator("li").all_inner_texts()
    assert {int(row.split()[0]) for row in listed} == neighbours
    assert {int(row.split()[0]) for row in listed if "out" in row} == set(graph.successors(node))

    before = discs(frame).first.bounding_box()
    frame.page.mouse.move(before["x"] + 8, before["y"] + 8)
    frame.page.mouse.down()
    frame.page.mouse.move(before["x"] + 48, before["y"] + 8)
    frame.page.mouse.up()
    press(frame)
    assert discs(frame).first.bounding_box()["x"] == pytest.approx(before["x"] + 40, abs=1)
    assert title(frame) == str(node)

    frame.get_by_role("button", name="Network").click()
    assert labels_apart(frame) == names
    frame.get_by_label("Colour by").select_option("kind")
    assert sorted(frame.locator("#legend li").all_text_contents()) == ["x", "y", "z"]
    frame.get_by_label("Colour by").select_option("age")
    assert frame.locator("#legend .ends span").all_text_contents() == ["19.75", "99.75"]  # the medians
    greens = [int(fill.split(",")[1]) for fill in fills(frame)]
    assert [name for _, name in sorted(zip(greens, table["name"], strict=True))] == ["z", "y", "x"]


def test_by_keyboard_alone_with_overlaps(show):
    result = aqcm(NOVEL, cut="overlap")
    frame = show(plot.explore(result).html)
    press(frame, *["Tab"] * 4, "ArrowRight", "ArrowRight")
    second = title(frame)
    assert second.startswith("1 · ")
    active = frame.locator(":focus").get_attribute("aria-activedescendant")
    assert frame.get_by_role("option", name=second, selected=True).get_attribute("id") == active
    press(frame, "Enter")
    assert trail(frame) == ["Network", second]
    press(frame, "Escape")
    assert (trail(frame), title(frame)) == (["Network"], second)

    start = discs(frame).first.bounding_box()
    press(frame, "+")
    assert discs(frame).first.bounding_box()["width"] > start["width"]
    press(frame, "0", "Shift+ArrowLeft")
    assert discs(frame).first.bounding_box()["x"] == pytest.approx(start["x"] + 60, abs=1)

    press(frame, "Escape", *["Tab"] * 4)
    rows = saved(frame, lambda: press(frame, "Enter"))
    memberships = [(node, str(number)) for number, members in enumerate(result.communities) for node in members]
    assert len(memberships) > len(NOVEL)
    assert sorted((row["node"], row["community"]) for row in rows) == sorted(memberships)

    press(frame, "/", *"mme.", "Backspace")
    second_match = frame.locator("#matches li").nth(1).text_content()
    press(frame, "ArrowDown", "Enter")
    assert title(frame).startswith("Mme") and second_match.startswith(title(frame))
    assert frame.locator(":focus").get_attribute("id") == "map"
    press(frame, "/", *"zzz")
    assert frame.inner_text("#matches") == "No such node"


def test_in_a_notebook_hostile_text_stays_text(show):
    names = HOSTILE + FORMULAS
    graph = nx.relabel_nodes(nx.barbell_graph(len(names) // 2, 0), dict(enumerate(names)))
    key = "</script><i>$x$"
    nx.set_node_attributes(graph, {name: ["<b>y</b>", "=2"][place // 8] for place, name in enumerate(names)}, key)
    frame = show(plot.explore(aqcm(graph), attribute=key)._repr_html_(), framed=True)
    assert "<b>y</b>" in [label[4:] for label in labels_apart(frame)]
    frame.get_by_label("Colour by").select_option(key)
    assert sorted(frame.locator("#legend li").all_text_contents()) == ["<b>y</b>", "=2"]
    rows = saved(frame)
    assert {row["node"] for row in rows} == {*HOSTILE, *(f"'{formula}" for formula in FORMULAS)}
    assert {row[key] for row in rows} == {"<b>y</b>", "'=2"}
    for name in [*AWKWARD, HOSTILE[6]]:
        find(frame, name)
        assert title(frame) == name
    assert set(AWKWARD) <= set(labels_apart(frame))
    find(frame, "ZOE")
    assert title(frame) == "Zoë 李"
    assert frame.locator("b, i, img").count() == 0


def test_thousands_of_components_beyond_the_budget(show, monkeypatch):
    monkeypatch.setattr(page_content, "BUDGET", 400_000)
    frame = show(plot.explore(aqcm(nx.Graph((2 * pair, 2 * pair + 1) for pair in range(3000)))).html)
    assert len(labels_apart(frame)) > 30
    held = len(saved(frame))
    assert f"leaves out {6000 - held:,} of 6,000 nodes" in frame.get_by_role("note").inner_text()
    assert frame.inner_text("#save") == f"Save {held:,} of 6,000 members as CSV"
    find(frame, "5998")
    assert title(frame) == "5998" and "more communities" in trail(frame)[1]
    press(frame, *["Escape"] * (len(trail(frame)) - 1))
    frame.page.set_viewport_size({"width": 420, "height": 700})
    frame.wait_for_function("() => document.querySelector('#drawing svg').width.baseVal.value === 420")
    assert len(labels_apart(frame)) > 3


def test_no_nodes(show):
    frame = show(plot.explore(aqcm(nx.Graph())).html)
    frame.locator("#map").focus()
    press(frame, "ArrowRight", "Enter", "Escape", "+")
    assert frame.get_by_role("status").inner_text() == "The network has no nodes."
