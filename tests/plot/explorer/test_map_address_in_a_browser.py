"""Back, Forward, reload and pasted links."""

import functools
import http.server
import threading
from urllib.parse import quote

import networkx as nx
import pytest

from aqcm_graph import aqcm, plot
from tests.plot.explorer.reader import discs, press, title, trail
from tests.plot.explorer.test_map_content import planted

KEY = "<img src=x onerror=alert(1)> &#%+=é"


@functools.cache
def page():
    graph = planted()
    nx.set_node_attributes(graph, {node: node % 3 for node in graph}, KEY)
    return plot.explore(aqcm(graph, n_communities=3))


@pytest.fixture(params=["file", "server"])
def origin(request, tmp_path):
    if request.param == "file":
        yield None
        return
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def view(frame):
    return trail(frame), title(frame), frame.get_by_label("Colour by").input_value(), frame.inner_text("#legend")


def move(frame, script):
    frame.evaluate(f"new Promise((done) => (addEventListener('hashchange', () => done()), {script}))")
    return view(frame)


def test_a_view_can_be_returned_to_and_sent(show, origin):
    frame = show(page().html, origin=origin)
    views = [view(frame)]
    frame.get_by_label("Colour by").select_option(KEY)
    for _ in range(3):
        views.append(view(frame))
        discs(frame).first.click()
    press(frame, "ArrowRight", "ArrowRight")
    last, fragment = view(frame), frame.evaluate("location.hash")
    assert [len(one[0]) for one in [*views, last]] == [1, 1, 2, 3, 3] and last[2] == KEY
    assert [move(frame, "history.back()") for _ in views] == views[::-1]
    assert [move(frame, "history.forward()") for _ in views] == [*views[1:], last]
    frame.page.reload()
    frame.wait_for_selector("body[aria-busy=false]")
    assert view(frame) == last
    assert view(show(page().html, fragment=fragment, origin=origin)) == last


def test_a_strange_address_shows_the_top_and_stays_text(show):
    frame = show(page().html, fragment=f"#open={quote(KEY)}&select=%&colour={quote('<b>x</b>')}")
    start = view(frame)
    assert start[:3] == (["Network"], "Network", "community")
    for fragment in ["open=-1", "open=1e1", "open=99999999999", "open=200", "select=200", "colour=__proto__", "%E0%A4"]:
        assert move(frame, f"location.hash = '{fragment}'") == start
    assert frame.locator("b, img").count() == 0


def test_a_frame_leaves_the_history_alone(show):
    frame = show(page()._repr_html_(), framed=True)
    before = frame.page.evaluate("[history.length, location.href]")
    frame.get_by_label("Colour by").select_option("kind")
    discs(frame).first.click()
    press(frame)
    assert len(trail(frame)) == 2
    assert frame.page.evaluate("[history.length, location.href]") == before


def test_a_frame_opens_whatever_the_encoding_of_the_page_around_it(show):
    frame = show('<meta charset="windows-1252">' + page()._repr_html_(), framed=True)
    assert frame.inner_text("#zoom-out") == "−"
