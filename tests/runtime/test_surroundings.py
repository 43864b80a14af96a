"""A call works whatever else the process does, and leaves the process as it was."""

import subprocess
import sys
import tracemalloc

import networkx as nx
import numba
import numpy as np
import pytest

from aqcm_graph import AQCM, aqcm
from aqcm_graph.runtime import limits
from aqcm_graph.runtime.workers import Workers
from tests.runtime.test_processes import python

SMALL_KERNEL = """
    import numpy as np
    from aqcm_graph.paper.similarity.locality import maximum_cardinality_order
    print(maximum_cardinality_order(np.array([0, 1, 2]), np.array([1, 0], np.int32)))
"""


def test_a_damaged_or_full_cache_of_kernels(tmp_path):
    full = "\n    import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))"
    assert python(full + SMALL_KERNEL, NUMBA_CACHE_DIR=str(tmp_path), PYTHONDONTWRITEBYTECODE="1").stdout == "[0 1]\n"
    python(SMALL_KERNEL, NUMBA_CACHE_DIR=str(tmp_path))
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(b"")
    assert python(SMALL_KERNEL, NUMBA_CACHE_DIR=str(tmp_path)).stdout == "[0 1]\n"
    assert index.stat().st_size


def test_a_thread_that_outlives_the_main_one_and_the_users_plot_settings():
    code = """
        import threading
        import matplotlib, networkx as nx
        import aqcm_graph

        def late():
            threading.main_thread().join()
            before = {**matplotlib.rcParams.copy(), "backend": None}
            found = aqcm_graph.aqcm(nx.barbell_graph(4, 0))
            print(len(found.communities), before == {**matplotlib.rcParams.copy(), "backend": None})

        threading.Thread(target=late).start()
    """
    assert python(code).stdout.splitlines()[-1:] == ["2 True"]


@pytest.mark.parametrize("cut", ["auto", "overlap", "density"])
def test_numpy_set_to_raise(cut):
    expected = aqcm(nx.les_miserables_graph(), cut=cut).to_pandas()
    with np.errstate(all="raise"):
        assert aqcm(nx.les_miserables_graph(), cut=cut).to_pandas().equals(expected)
        assert np.geterr()["under"] == "raise"


def test_another_function_compiles_during_a_call():
    namespace = {}
    exec("def twice(x): return 2 * x", namespace)
    namespace["twice"].__module__ = None
    with Workers():
        assert numba.njit(namespace["twice"])(2) == 4


def test_a_dense_similarity_is_copied_once_on_the_sparse_path():
    line = np.linspace(0, 50, 5000)
    similarity = np.exp(-abs(line - line[:, None]))
    AQCM(affinity="precomputed", mode="sparse", cut="density").fit(similarity[:50, :50])
    tracemalloc.start()
    AQCM(affinity="precomputed", mode="sparse", cut="density").fit(similarity)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 * similarity.size


@pytest.mark.parametrize(
    ("options", "data"), [({"k": 5000}, np.arange(2500.0)[:, None]), ({"affinity": "precomputed"}, np.eye(2500))]
)
def test_all_pairs_on_the_sparse_path_are_checked_unless_the_check_is_off(monkeypatch, options, data):
    monkeypatch.setattr(limits, "available_memory", lambda: 10**7)
    with pytest.raises(MemoryError, match=limits.OVERRIDE):
        AQCM(mode="sparse", **options).fit(data)
    monkeypatch.setenv(limits.OVERRIDE, "1")
    assert len(AQCM(mode="sparse", cut="modularity", **options).fit_predict(data)) == 2500


def test_a_kernel_is_compiled_anew_when_a_function_that_it_calls_changes(tmp_path):
    (tmp_path / "aqcm_graph_outer.py").write_text(
        "from aqcm_graph.runtime.compiled import kernel\nfrom aqcm_graph_inner import value\n"
        "@kernel\ndef outer():\n    return value()\nprint(outer(), sum(outer.stats.cache_hits.values()))\n"
    )
    printed = []
    for number in (1, 1, 22):
        source = f"from aqcm_graph.runtime.compiled import inner\n@inner\ndef value():\n    return {number}\n"
        (tmp_path / "aqcm_graph_inner.py").write_text(source)
        printed.append(subprocess.check_output([sys.executable, tmp_path / "aqcm_graph_outer.py"], text=True).strip())
    assert printed == ["1 0", "1 1", "22 0"]


def test_the_warning_filters_and_the_garbage_collector_are_left_alone():
    script = """
        import gc, warnings
        import networkx as nx, pandas, scipy.sparse, sklearn
        before = list(warnings.filters)
        gc.disable = gc.enable = gc.freeze = gc.set_threshold = None
        from aqcm_graph import aqcm
        aqcm(nx.barbell_graph(4, 0))
        print(warnings.filters == before)
    """
    assert python(script).stdout.strip() == "True"


@pytest.mark.parametrize(
    "change",
    [
        "from numba.core import caching; caching.Cache._key = caching.Cache._index_key; del caching.Cache._index_key;"
        "caching.Cache.load_overload = caching.Cache.save_overload = lambda *_: None",
        "from numba.core import cpu; del cpu.CPUTargetOptions",
    ],
)
def test_kernels_work_without_numbas_private_names(change):
    script = f"""
        {change}
        import numpy as np
        from aqcm_graph.network.edges import meet
        print(meet(np.array([0, 0, 1, 1]), np.array([0, 0, 0, 1])).tolist())
    """
    assert python(script).stdout.strip() == "[0, 0, 1, 2]"
