"""Today's pickles name no module that could move."""

import copy
import io
import pickle

import networkx as nx
import pytest

from aqcm_graph import AQCM, _pickles, aqcm
from tests.released.record import hierarchies, kept, lasting


class Mine(AQCM):
    pass


def test_only_the_fixed_name_is_written():
    named = set()

    class Watching(pickle.Unpickler):
        def find_class(self, module, name):
            named.add((module, name))
            return super().find_class(module, name)

    objects = {name: value for name, value in kept().items() if name not in ("partial", "functions")}
    saved = hierarchies()
    _, again = Watching(io.BytesIO(pickle.dumps((objects, saved)))).load()
    assert {pair for pair in named if pair[0].startswith("aqcm_graph")} == {("aqcm_graph._pickles", "new")}
    assert list(map(lasting, again.values())) == list(map(lasting, saved.values()))


@pytest.mark.parametrize("name", _pickles._HOMES)
def test_each_class_is_at_its_home(name):
    assert _pickles._class(name).__name__ == name


def test_a_result_that_is_kept_in_its_own_graph():
    graph = nx.barbell_graph(4, 0)
    result = graph.graph["found"] = aqcm(graph)
    for again in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert again.graph.graph["found"] is again
        assert again.hierarchy.cut().communities == result.communities


def test_a_subclass_stays_itself():
    assert type(pickle.loads(pickle.dumps(Mine(3)))) is Mine
