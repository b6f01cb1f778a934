"""Bad input raises ValueError or TypeError, and the message names the cause."""

from typing import Any

import nashnet
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import TRIANGLES, barbell
from scipy import sparse


def damaged(array: str, value: int) -> Any:
    matrix = sparse.csr_array(1 - np.eye(3))
    getattr(matrix, array)[1] = value
    return matrix


@pytest.mark.parametrize(
    ("graph", "options", "error", "message"),
    [
        (None, {}, TypeError, "NoneType; expected a NetworkX"),
        ([[0, 1], [1, 0]], {}, TypeError, "of type list"),
        (np.ones(3), {}, ValueError, "2 dimensions"),
        (np.ones((2, 3)), {}, ValueError, "bipartite=True"),
        (np.full((2, 2), np.nan), {}, ValueError, "weight NaN"),
        (np.full((2, 2), 1j), {}, TypeError, "real numbers"),
        (np.full((2, 2), "a"), {}, ValueError, "must be numbers"),
        (np.full((2, 2), 1e308), {}, ValueError, "rescale"),
        (np.ones((2, 2)), {"weight": "calls"}, ValueError, "no attribute"),
        (damaged("indices", 7), {}, ValueError, "outside its columns"),
        (damaged("indices", -1), {}, ValueError, "outside its columns"),
        (damaged("indptr", 99), {}, ValueError, "row offsets"),
        (pd.DataFrame({"a": [1]}), {}, ValueError, "two columns"),
        (pd.DataFrame({"a": [1, 2], "b": [2, 3], "weight": [1, -1]}), {}, ValueError, "the table, line 3.*signed=True"),
        (["ab", "bc"], {}, TypeError, "holds 'ab'"),
        (pd.DataFrame({"a": [1], "b": [2]}), {"weight": "w"}, ValueError, "columns are"),
        (pd.DataFrame({"a": [1, 2], "b": [2, 3]}), {"bipartite": True}, ValueError, 'node "2" is in both'),
        (nx.Graph([("a", "b", {"weight": "heavy"})]), {}, ValueError, "heavy"),
        (nx.Graph([("a", "b", {"weight": -1})]), {}, ValueError, '"a" - "b".*signed=True'),
    ],
)
def test_bad_graphs(graph: Any, options: dict[str, Any], error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        nashnet.detect(graph, **options)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"game": "chess"}, ValueError, "expected one of auto, cfg-noncoop"),
        ({"resolutoin": 2}, TypeError, "no option `resolutoin`"),
        ({"resolution": "2"}, TypeError, "`resolution`"),
        ({"resolution": np.nan}, ValueError, "resolution is NaN"),
        ({"seed": -1}, ValueError, "`seed` is -1"),
        ({"communities": 2.5}, TypeError, "`communities`"),
        ({"threads": 0}, ValueError, "`threads` is 0"),
        ({"restarts": 0}, ValueError, "restarts is 0"),
        ({"time_limit": -1}, ValueError, "`time_limit`"),
        ({"signed": "no"}, TypeError, "`signed`"),
        ({"progress": "yes"}, TypeError, "`progress`"),
        ({"weight": "calls"}, ValueError, "no edge has the attribute 'calls'"),
        ({"directed": True}, ValueError, "no direction"),
        ({"bipartite": True}, ValueError, "attribute 'bipartite'"),
        ({"potts": 0.1}, ValueError, "auto does not take `potts`"),
        ({"game": "reassign", "gain": len}, TypeError, "Pairwise"),
        ({"game": "reassign", "barber": True}, ValueError, "add `bipartite`"),
        ({"game": "reassign", "communities": 2, "max_size": 2}, ValueError, "6 nodes cannot form 2"),
        ({"level": 1, "max_size": 2}, ValueError, "`level` cannot be used with `max_size`"),
        ({"game": "reassign", "level": 9}, ValueError, "no level 9"),
        ({"must_link": [("a", "z")]}, ValueError, "`must_link`: the graph has no node 'z'"),
        ({"must_link": ("a", "b")}, TypeError, "pairs"),
        ({"cannot_link": [("a", "a")]}, ValueError, "different nodes"),
        ({"start": [0, 1]}, ValueError, "a label for each of the 6 nodes"),
        ({"pin": 3}, TypeError, "`pin`"),
    ],
)
def test_bad_options(options: dict[str, Any], error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        nashnet.detect(barbell(), **options)


def test_bad_questions() -> None:
    with pytest.raises(ValueError, match='node "d" is in 0 communities'):
        nashnet.verify(barbell(), TRIANGLES[:1])
    with pytest.raises(ValueError, match="not nodes"):
        nashnet.explain(barbell(), TRIANGLES, game="coalition")
    with pytest.raises(TypeError, match="list of nodes"):
        nashnet.explain(barbell(), TRIANGLES, "a")
    with pytest.raises(ValueError, match="`moves` is -1"):
        nashnet.explain(barbell(), TRIANGLES, moves=-1)
    with pytest.raises(ValueError, match="needs a `truth`"):
        nashnet.score(barbell(), TRIANGLES, restrict=True)
