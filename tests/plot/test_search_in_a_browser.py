"""The search, which the map and the tree page share."""

import networkx as nx
import pytest

from aqcm_graph import aqcm, plot

SPELLINGS = {
    "lodz": "Łódź",
    "tromso": "Tromsø",
    "strasse": "Straße",
    "o'brien": "O’Brien",
    "zurich": "Zürich",
    "bird": "Bird",
    "bose-einstein": "Bose–Einstein",
    "istanbul": "İstanbul",
    "new york": "New_York",
    "'": "'",
    "the end": "long " * 20 + "the end",
}


@pytest.mark.parametrize("picture", [plot.explore, plot.interactive])
def test_any_spelling_is_found_the_exact_name_first_and_the_rest_are_counted(picture, show, tmp_path):
    names = [f"Bird of prey {number}" for number in range(30)] + list(SPELLINGS.values())
    graph = nx.lollipop_graph(30, len(SPELLINGS))
    graph = nx.relabel_nodes(graph, {node: f"id{node}" for node in graph})
    nx.set_node_attributes(graph, dict(zip(graph, names, strict=True)), "name")
    picture(aqcm(graph), tmp_path / "page.html")
    frame = show((tmp_path / "page.html").read_text(encoding="utf-8"))
    matches = frame.locator("#matches li")
    for typed, name in (SPELLINGS | {"ID30": "Łódź"}).items():
        frame.fill("#search", typed)
        assert matches.first.evaluate("one => one.firstChild.data") == name
    frame.fill("#search", "bird")
    assert matches.last.inner_text() == "12 of 31 matches: show more"
    matches.last.click()
    assert matches.count() == 31
    matches.first.click()
    assert frame.text_content("h1" if picture is plot.explore else "#status").partition(",")[0] == "Bird"
