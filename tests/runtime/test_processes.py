"""Threads, other processes, the kernel cache, the progress bar and Ctrl-C."""

import multiprocessing
import os
import signal
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

from aqcm_graph import aqcm
from aqcm_graph.paper.merger.growth import growth
from aqcm_graph.runtime import workers
from tests.strategies import stored


def outcome(mode, n_jobs=None):
    graph = nx.relabel_nodes(nx.powerlaw_cluster_graph(1200, 3, 0.5, seed=1), lambda node: frozenset([f"n{node}", "x"]))
    result = aqcm(graph, mode=mode, n_jobs=n_jobs)
    families = [result.communities, result.hierarchy.cut("density").expand().communities, *result.hierarchy.levels]
    return [[list(map(min, cluster)) for cluster in family] for family in families]


@pytest.fixture(scope="module")
def expected():
    return [outcome("exact"), outcome("sparse")]


def python(code, **environment):
    command = [sys.executable, "-c", textwrap.dedent(code)]
    return subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, check=True, timeout=300
    )


def test_thread_counts_and_concurrent_calls(expected):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(outcome, ["exact", "sparse"] * 2, [1, 1, 2, 2])) == expected * 2


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", [name for name in multiprocessing.get_all_start_methods() if name != "forkserver"])
def test_worker_processes_with_another_hash_seed(expected, method, monkeypatch):
    monkeypatch.setenv("PYTHONHASHSEED", "12345")
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.map_async(outcome, ["exact", "sparse"]).get(300) == expected


def test_a_new_process_compiles_nothing_and_loads_only_what_it_needs(expected):
    finished = python(
        """
        import sys
        import aqcm_graph
        assert "numpy" not in sys.modules
        import networkx as nx
        aqcm_graph.aqcm_communities(nx.powerlaw_cluster_graph(1100, 3, 0.5, seed=2), mode="sparse")
        aqcm_graph.aqcm_communities(nx.powerlaw_cluster_graph(1100, 3, 0.5, seed=2))
        print({"cdlib", "matplotlib"} & set(sys.modules))
        """
    )
    assert (finished.stdout.strip(), finished.stderr) == ("set()", "")


def test_compiling_is_announced_once_and_cached_elsewhere_if_the_package_is_read_only(tmp_path):
    # Permissions do not stop root, so the package's folders refuse through the call that numba tries them with.
    code = """
        import os, tempfile
        import networkx as nx
        import aqcm_graph
        temporary_file = tempfile.TemporaryFile

        def refusing(*arguments, dir=None, **options):
            if str(dir).startswith(aqcm_graph.__path__[0]):
                raise PermissionError(dir)
            return temporary_file(*arguments, dir=dir, **options)

        tempfile.TemporaryFile = refusing
        aqcm_graph.diffusion_similarity(nx.path_graph(5))
        """
    home = {"XDG_CACHE_HOME": str(tmp_path), "HOME": str(tmp_path), "NUMBA_CACHE_DIR": ""}
    assert python(code, **home).stderr.count("compiling") == 1
    assert python(code, **home).stderr == ""


@pytest.mark.parametrize(("progress", "shown"), [(True, True), (False, False), (None, False)])
def test_the_progress_bar(monkeypatch, capsys, progress, shown):
    monkeypatch.setattr(workers, "QUIET_SECONDS", 0)
    aqcm(nx.karate_club_graph(), progress=progress)
    assert ("%|" in capsys.readouterr().err) == shown


@pytest.mark.parametrize("options", [{}, {"cut": "overlap"}, {"cut": "groups", "mode": "sparse"}])
def test_there_is_one_bar_and_it_only_moves_forward(monkeypatch, options):
    monkeypatch.setattr(workers, "QUIET_SECONDS", 0)
    draw, seen = workers.Workers._draw, []
    monkeypatch.setattr(workers.Workers, "_draw", lambda self: (draw(self), seen.append((id(self._bar), self._bar.n))))
    aqcm(nx.powerlaw_cluster_graph(600, 3, 0.5, seed=1), progress=True, **options)
    bars, positions = zip(*seen, strict=True)
    assert len(set(bars)) == 1
    assert list(positions) == sorted(positions)
    assert 0 < positions[-1] <= 1


def test_ctrl_c_reaches_the_caller_and_tells_the_kernels(monkeypatch, request):
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background jobs ignore it
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    interrupted = []

    def interrupt(self, done, total):
        interrupted.append(self)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(workers.Workers, "report", interrupt)
    with pytest.raises(KeyboardInterrupt):
        aqcm(nx.karate_club_graph())
    assert [running.stop[0] for running in interrupted] == [True]


def test_a_kernel_that_is_told_to_stop_returns_early():
    with workers.Workers() as stopped:
        stopped.stop[0] = True
        assert growth(stored(np.ones((4, 4), np.float32), True), np.array([[0, 1]], np.int32), 0.0, stopped).n_sets == 0


def test_the_first_command_compiles_the_optimiser_in_another_process(tmp_path):
    code = f"""
        import os
        os.cpu_count = lambda: 2
        from aqcm_graph.cli import first_run, main
        before = first_run._is_cache_empty()
        main(["--example", "-o", {str(tmp_path / "out.csv")!r}])
        from aqcm_graph.partition.optimiser.multilevel import _multilevel
        print(before, first_run._is_cache_empty(), len(_multilevel.stats.cache_misses))
        """
    finished = python(code, NUMBA_CACHE_DIR=str(tmp_path))
    assert (finished.stdout.split(), finished.stderr.count("compiling")) == (["True", "False", "0"], 1)
