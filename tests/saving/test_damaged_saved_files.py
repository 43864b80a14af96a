import copy
import io
import pickle
import zipfile

import networkx as nx
import numpy as np
import pytest

from aqcm_graph import Hierarchy, load, read_network
from aqcm_graph.saving import read_saved
from aqcm_graph.saving.archive import HEADER
from aqcm_graph.structures.family import Family

from .saved import KINDS, branch_of, members_of, model_of, read_members, readings, sample

NUMBERS = [0, -1, 1, 0.5, 2, 1e-320, 1e-160, 1e-44, 1e-90, 1e308, np.inf, np.nan]
VALUES = [None, True, False, 0, -1, 1, 3, 10**30, 1e-300, 100, "", "points", "graph", "dense similarity", [], {}]


@pytest.fixture
def path(tmp_path):
    Hierarchy(sample("graph")).save(tmp_path / "saved.aqcm")
    return tmp_path / "saved.aqcm"


def with_raw_member(path, name, data):
    stream = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new:
        for member in old.namelist():
            new.writestr(member, data if member == name else old.read(member))
    path.write_bytes(stream.getvalue())
    return path


def test_every_truncation_is_refused(path):
    data = path.read_bytes()
    for length in range(0, len(data), 7):
        with pytest.raises(ValueError, match="saved hierarchy"):
            read_saved(io.BytesIO(data[:length]))


def test_a_changed_byte_is_refused_or_harmless(path):
    data, random = path.read_bytes(), np.random.default_rng(0)
    for place in random.integers(len(data), size=300):
        changed = bytearray(data)
        changed[place] ^= int(random.integers(1, 256))
        try:
            model = read_saved(io.BytesIO(changed))
        except ValueError as error:
            assert "\n" not in str(error)
        else:
            assert Hierarchy(model).levels == Hierarchy(sample("graph")).levels


@pytest.mark.parametrize("data", [b"", b"a,b\n", pickle.dumps([1]), b"PK\3\4" + bytes(200)])
def test_a_foreign_file_is_named(data, path):
    path.write_bytes(data)
    with pytest.raises(ValueError, match=r"saved\.aqcm: the file is not a saved hierarchy"):
        load(path)


def test_the_network_reader_points_to_load(path):
    with pytest.raises(ValueError, match=r"aqcm_graph\.load"):
        read_network(path)


def test_a_newer_file_asks_for_an_upgrade():
    with pytest.raises(ValueError, match=r"version 5.*upgrade"):
        read_members({HEADER: {"format": "aqcm-graph hierarchy", "version": 5}})


def test_huge_declarations_are_refused(path):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": "<i4", "fortran_order": False, "shape": (10**12,)})
    with pytest.raises(ValueError, match="declares the shape"):
        load(with_raw_member(path, "vertices/levels.npy", header.getvalue()))
    with pytest.raises(ValueError, match="recursion"):
        load(with_raw_member(path, "nodes/labels.json", b"[" * 10**6))
    with pytest.raises(ValueError, match="unpacks to more than"):
        load(with_raw_member(path, "nodes/labels.json", bytes(70_000_000)))


def test_a_pickled_array_is_not_opened(path):
    stream = io.BytesIO()
    np.save(stream, np.array([{}]), allow_pickle=True)
    with pytest.raises(ValueError, match="must be of type"):
        load(with_raw_member(path, "nodes/loops.npy", stream.getvalue()))


@pytest.mark.parametrize(
    ("name", "place", "value", "rule"),
    [
        ("nodes/labels.json", 0, 1, "distinct"),
        ("nodes/labels.json", 0, {"set": []}, "not a label"),
        ("nodes/positions.npy", 0, 99, "permutation"),
        ("nodes/loops.npy", 0, np.nan, "loops"),
        ("graph/offsets.npy", 1, -(2**63), "offsets of graph"),
        ("graph/indices.npy", -1, 37, "indices of graph"),
        ("graph/indices.npy", 0, 2, "must rise"),
        ("graph/indices.npy", 0, 0, "diagonal"),
        ("graph/values.npy", 0, 0, "positive"),
        ("graph/values.npy", 0, 99, "symmetric"),
        ("vertices/levels.npy", 0, 1, "level 0"),
        ("vertices/levels.npy", -1, 1, "must not fall"),
        ("vertices/levels.npy", -1, 2**31 - 1, "more levels"),
        ("vertices/densities.npy", -2, 1e-160, "densities"),
        ("children/indices.npy", -1, "root", "lower levels"),
        ("members/indices.npy", 0, 1, "only member"),
        (HEADER, "k", 0, "k must"),
        (HEADER, "t", 1e9, "t must"),
        (HEADER, "input", "points", "input/values.npy is missing"),
    ],
)
def test_a_broken_rule_is_stated(path, name, place, value, rule):
    members = members_of(path)
    members[name][place] = len(members["vertices/levels.npy"]) - 1 if value == "root" else value
    with pytest.raises(ValueError, match=rule):
        read_members(members)


@pytest.mark.parametrize(
    ("levels", "children", "members", "rule"),
    [
        ([1], [[0, 1]], [[0, 1]], "one root"),
        ([1, 2], [[0], [1, 2, 3]], [[0], [0, 1, 2]], "two or more"),
        ([1, 2], [[0, 1], [1, 2, 3]], [[0, 1], [0, 1, 2]], "share a level"),
        ([1, 2], [[0, 1], [2, 3]], [[0, 2], [0, 1, 2]], "union"),
        ([1, 2], [[1, 2], [0, 3]], [[1, 2], [0, 1, 2]], "similar to nothing"),
    ],
)
def test_a_misshapen_hierarchy_is_refused(path, levels, children, members, rule):
    Hierarchy(model_of(nx.Graph({0: [1], 2: []}))).save(path)
    file = members_of(path)
    file["vertices/levels.npy"] = np.array([0, 0, 0, *levels], "<i4")
    file["vertices/densities.npy"] = np.ones(3 + len(levels))
    for name, lists in {"children": [[], [], [], *children], "members": [[0], [1], [2], *members]}.items():
        file[f"{name}/offsets.npy"], file[f"{name}/indices.npy"] = Family.of_sets(lists)
    with pytest.raises(ValueError, match=rule):
        read_members(file)


def mutate(members, random):
    name = random.choice([HEADER, *(name for name in members if name.endswith(".npy"))])
    value = members[name]
    if name == HEADER:
        value[random.choice(list(value))] = VALUES[random.integers(len(VALUES))]
    elif not value.size or random.random() < 0.1:
        members[name] = [value[:-1], value[:0], value[::-1], value[None]][random.integers(4)]
    elif value.dtype.kind == "i":
        value.flat[random.integers(value.size)] += random.choice([-1, 1, -2, 2, 40, -40])
    else:
        # Equal values change together, which keeps a matrix symmetric.
        chosen = random.choice(value.ravel())
        with np.errstate(over="ignore"):
            value[(value == chosen) if random.random() < 0.7 else (value <= chosen)] = random.choice(NUMBERS)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("mode", ["exact", "sparse"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_mutated_file_is_refused_or_can_be_cut(kind, mode, path):
    random, outcomes = np.random.default_rng([0, KINDS.index(kind), len(mode)]), set()
    for model in (sample(kind, mode), branch_of(sample(kind, mode))):
        Hierarchy(model).save(path)
        original = members_of(path)
        for _ in range(25):
            mutate(members := copy.deepcopy(original), random)
            try:
                loaded = read_members(members)
            except ValueError:
                outcomes.add("refused")
                continue
            outcomes.add("cut")
            found = readings(loaded)
            assert np.isfinite(found["numbers"]).all()
            assert sorted(node for nodes in found["communities"][0] for node in nodes) == list(
                range(len(loaded.network))
            )
    assert outcomes == {"refused", "cut"}
