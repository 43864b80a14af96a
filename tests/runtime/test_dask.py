"""On a real cluster of worker processes on this machine, the result is the local one."""

import os
import signal
import subprocess
import sys
import textwrap
import time

import networkx as nx
import pytest

from aqcm_graph import aqcm
from aqcm_graph.runtime import workers

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(processes=True, **options) as cluster, distributed.Client(cluster) as connected:
        yield connected


@pytest.fixture(scope="module")
def graph():
    return nx.powerlaw_cluster_graph(1500, 4, 0.5, seed=1)


def outcome(result):
    levels = result.hierarchy.levels
    return (
        result.communities,
        result.tree.levels,
        levels,
        result.hierarchy._run.input.placed(None).similarity.values.tobytes(),
    )


def residents(dask_worker):
    return [name for name in dask_worker.plugins if name.startswith("aqcm-graph")]


@pytest.mark.parametrize("mode", ["exact", "sparse"])
def test_workers_compute_the_same_and_keep_nothing(client, graph, mode):
    with distributed.get_task_stream(client) as stream:
        result = aqcm(graph, mode=mode, client=client)
    assert outcome(result) == outcome(aqcm(graph, mode=mode))
    assert len({task["worker"] for task in stream.data}) == 2
    assert list(client.run(residents).values()) == [[], []]


@pytest.mark.parametrize("mode", ["exact", "sparse"])
def test_a_worker_is_killed_midway(client, graph, mode, monkeypatch):
    expected = outcome(aqcm(graph, mode=mode))
    client.wait_for_workers(2)
    victims = [min(client.run(os.getpid).values())]

    def kill_halfway(self, done, total):
        if victims and 2 * done >= total > 2:
            os.kill(victims.pop(), signal.SIGKILL)

    monkeypatch.setattr(workers.Workers, "report", kill_halfway)
    assert outcome(aqcm(graph, mode=mode, client=client)) == expected
    assert not victims


def test_the_rest_is_computed_here_once_the_client_has_closed(client, graph):
    with distributed.Client(client.scheduler.address, set_as_default=False) as passing:
        result = aqcm(graph, client=passing)
    assert outcome(result) == outcome(aqcm(graph))


def test_the_data_is_released_if_the_driver_is_terminated(client):
    code = f"""
        import os, signal, distributed
        from aqcm_graph.runtime import dask_cluster

        with dask_cluster.cluster_map(distributed.Client({client.scheduler.address!r}), [1], print):
            print("shared", flush=True)
            os.kill(os.getpid(), signal.SIGTERM)
    """
    assert subprocess.run([sys.executable, "-c", textwrap.dedent(code)], capture_output=True).stdout == b"shared\n"
    deadline = time.monotonic() + 30
    while any(client.run(residents).values()) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not any(client.run(residents).values())
    assert not [name for name in client.cluster.scheduler.worker_plugins if name.startswith("aqcm-graph")]


def test_the_vectors_never_come_to_the_driver(client, graph, monkeypatch):
    expected, fetch, entries = outcome(aqcm(graph, mode="sparse", k=8)), distributed.Future.result, []
    result = aqcm(graph, mode="sparse", k=8, client=client)

    def counted(future):
        _, columns, _ = rows = fetch(future)
        entries.append(len(columns))
        return rows

    with monkeypatch.context() as patch, distributed.get_task_stream(client) as stream:
        patch.setattr(distributed.Future, "result", counted)
        assert result.hierarchy.levels
    assert 0 < sum(entries) <= 8 * len(graph)  # the nearest of each node; a vector has 8 + degree entries
    assert len({task["worker"] for task in stream.data if "nearest" in task["key"]}) == 2
    assert outcome(result) == expected


def test_vectors_that_die_with_the_workers_are_made_again(client, graph, monkeypatch):
    expected = outcome(aqcm(graph, mode="sparse"))
    client.wait_for_workers(2)
    victims = list(client.run(os.getpid).values())

    def kill_all(self, done, total):
        while victims and self._stage == "similarity" and done:
            os.kill(victims.pop(), signal.SIGKILL)

    monkeypatch.setattr(workers.Workers, "report", kill_all)
    assert outcome(aqcm(graph, mode="sparse", client=client)) == expected
    assert not victims
