"""networkx's own tests of Louvain and Leiden, as installed, with every call sent to the backend."""

import os
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx

_KARATE = "expects the partition of one seed, with modularity 0.4188; ours has the optimum, 0.4198"
_ONE_LEVEL = "counts the levels of networkx's run on a path; our first round of moves already reaches the last"
# Those that must differ, with the reason. All but the first four are new in networkx 3.7.
DIFFERENT = {
    "louvain.test_karate_club_partition": _KARATE,
    "louvain.test_undirected_selfloops": _KARATE,
    "louvain.test_none_weight_param": _KARATE,
    "louvain.test_multigraph": "expects one result where an edge weighs 10 and 13; each graph has its own optimum",
    "louvain.test_petersen": "expects one of several partitions that the graph's symmetry makes equal",
    "leiden.test_partitions_yields_copy": _ONE_LEVEL,
    "leiden.test_comms_change_after_aggregation": _ONE_LEVEL,
    "leiden.test_weights_matter[cpm]": _ONE_LEVEL,
    "leiden.test_weights_matter[modularity]": _ONE_LEVEL,
    "leiden.test_expected_stable_across_code_changes_cpm": "expects the partitions of two seeds; ours score higher",
    "leiden.test_cpm_node_weights_on_G": "expects two nodes apart whose join raises the quality",
    "leiden.test_directed_weights_matter[modularity]": "compares the sizes in two runs; ours score higher in both",
    "leiden.test_undirected_selfloops[cpm]": "expects loops to matter, but in CPM only its change of seed does",
}


def test_all_pass_but_those_that_expect_a_run_of_networkx(tmp_path):
    folder = Path(nx.__file__).parent / "algorithms" / "community" / "tests"
    files = [str(path) for name in ("louvain", "leiden") if (path := folder / f"test_{name}.py").exists()]
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-p",
        "no:cacheprovider",
        "-rA",
        "-p",
        "no:hypothesispytest",
        "--tb=short",
        *files,
    ]
    command += ["--noconftest", "-p", "networkx.conftest", "--backend=aqcm", "--fallback-to-nx"]
    settings = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST")}
    output = subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, text=True).stdout
    outcomes = re.findall(r"(?m)^(PASSED|FAILED|ERROR|XFAIL|SKIPPED) .*?test_(\w+)\.py:+(\S+)", output)
    failed = {f"{module}.{name}" for outcome, module, name in outcomes if outcome != "PASSED"}
    assert failed <= DIFFERENT.keys(), output
    assert len(outcomes) - len(failed) >= 9, output
