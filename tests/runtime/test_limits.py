import pytest
from scipy import sparse

from aqcm_graph import aqcm
from aqcm_graph.runtime import limits


def test_too_many_nodes_are_refused_before_anything_is_allocated():
    with pytest.raises(ValueError, match="2,000,000,000 nodes, and the limit is 100,000,000"):
        aqcm(sparse.coo_array((2 * 10**9, 2 * 10**9)))


@pytest.mark.parametrize(
    ("own", "folder", "limit", "usage", "cache"),
    [
        ("0::/job/step", "job", "memory.max", "memory.current", ""),
        ("4:memory:/elsewhere", "memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
    ],
)
def test_a_containers_limit_counts(tmp_path, monkeypatch, own, folder, limit, usage, cache):
    (tmp_path / "own").write_text(f"2:cpu:/\n{own}\n")
    (tmp_path / folder).mkdir()
    for name, text in {
        limit: "5000\n",
        usage: "3000\n",
        "memory.stat": f"anon 7\n{cache}inactive_file 200\n{cache}active_file 300\n",
    }.items():
        (tmp_path / folder / name).write_text(text)
    monkeypatch.setattr(limits, "_CGROUP_ROOT", tmp_path)
    monkeypatch.setattr(limits, "_OWN_CGROUPS", tmp_path / "own")
    assert limits.available_memory() == 2500
    (tmp_path / folder / limit).write_text("max\n")
    assert limits.available_memory() > 10**6
