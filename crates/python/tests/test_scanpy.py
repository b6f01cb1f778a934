"""`nashnet.tl.detect` in a scanpy pipeline, beside `scanpy.tl.leiden`."""

import warnings
from pathlib import Path
from typing import Any

import nashnet
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score

with warnings.catch_warnings(action="ignore"):
    import anndata
    import matplotlib
    import scanpy as sc

# scanpy and its dependencies warn of one another's deprecations.
pytestmark = pytest.mark.filterwarnings("ignore", "error::nashnet.Note")


@pytest.fixture(scope="module", autouse=True)
def python_strings() -> Any:
    """Where pyarrow is installed pandas keeps text in Arrow's arrays, which this anndata cannot write."""
    with pd.option_context("mode.string_storage", "python"):
        yield


@pytest.fixture(scope="module")
def prepared() -> Any:
    """Counts of 12 cell types of 30 cells, each type with 10 marker genes, after the usual steps."""
    types = np.repeat(np.arange(12), 30)
    rates = 1 + 8 * (types[:, None] == np.arange(120)[None, :] // 10)
    with warnings.catch_warnings(action="ignore"):
        cells = anndata.AnnData(np.random.default_rng(0).poisson(rates).astype(np.float32))
        cells.obs["type"] = pd.Categorical(types.astype(str))
        sc.pp.normalize_total(cells)
        sc.pp.log1p(cells)
        sc.pp.pca(cells, 20)
        sc.pp.neighbors(cells, 15, method="gauss")
        sc.pp.neighbors(cells, 25, method="gauss", key_added="wide")
    return cells


@pytest.fixture
def cells(prepared: Any) -> Any:
    return prepared.copy()


def test_it_writes_what_leiden_writes(cells: Any) -> None:
    sc.tl.leiden(cells, flavor="igraph", n_iterations=2)
    assert nashnet.tl.detect(cells, flavor="igraph", n_iterations=2) is None
    assert list(cells.obs["nashnet"].cat.categories) == list(cells.obs["leiden"].cat.categories)
    assert adjusted_mutual_info_score(cells.obs["nashnet"], cells.obs["type"]) == pytest.approx(1)
    assert cells.uns["nashnet"]["params"] == {"resolution": 1, "random_state": 0, "game": "auto"}
    theirs = nashnet.score(cells.obsp["connectivities"], cells.obs["leiden"], directed=False)["modularity"]
    assert cells.uns["nashnet"]["modularity"] == pytest.approx(theirs)


def test_restrict_to_labels_as_leiden_does(cells: Any) -> None:
    sc.tl.leiden(cells, flavor="igraph", restrict_to=("type", ["2", "10"]))
    nashnet.tl.detect(cells, restrict_to=("type", ["2", "10"]))
    ours, theirs = cells.obs["nashnet_R"], cells.obs["leiden_R"]
    assert list(ours.cat.categories) == list(theirs.cat.categories)
    assert adjusted_mutual_info_score(ours, theirs) == pytest.approx(1)
    assert set(ours[cells.obs["type"] == "3"]) == {"3"} and "2-10,1" in set(ours)


def test_the_clusters_are_ranked_plotted_and_saved(cells: Any, tmp_path: Path) -> None:
    matplotlib.use("agg")
    nashnet.tl.detect(cells, key_added="clusters", levels=True, rng=np.random.default_rng(1))
    sc.tl.rank_genes_groups(cells, "clusters", method="t-test")
    axes = sc.pl.pca(cells, color="clusters", show=False)
    assert [text.get_text() for text in axes.get_legend().get_texts()] == [str(number) for number in range(12)]
    with anndata.settings.override(allow_write_nullable_strings=True):
        cells.write_h5ad(tmp_path / "cells.h5ad")
    saved = anndata.read_h5ad(tmp_path / "cells.h5ad")
    for column in ("clusters", "clusters_level_1"):
        assert list(saved.obs[column]) == list(cells.obs[column])
    assert saved.uns["clusters"] == cells.uns["clusters"]


def test_each_way_to_name_the_graph(cells: Any) -> None:
    ways: list[dict[str, Any]] = [
        {"neighbors_key": "wide"},
        {"obsp": "wide_connectivities"},
        {"adjacency": cells.obsp["wide_connectivities"].tocoo()},
        {},
        {"use_weights": False},
    ]
    copies = [nashnet.tl.detect(cells, 40, game="reassign", copy=True, **way) for way in ways]
    scores = [copy.uns["nashnet"]["modularity"] for copy in copies]
    assert scores[0] == scores[1] == scores[2] and len(set(scores)) == 3
    assert "nashnet" not in cells.obs and len(set(copies[0].obs["nashnet"])) > 12


def test_several_graphs_are_layers_with_their_weights(cells: Any) -> None:
    warnings.filterwarnings("ignore", "weights", nashnet.Note)
    pairs = np.triu(np.random.default_rng(0).random((cells.n_obs, cells.n_obs)) < 0.05, 1)
    cells.obsp["noise"] = (pairs | pairs.T).astype(float)
    nashnet.tl.detect(cells, obsp=["noise", "connectivities"])
    assert cells.uns["nashnet"]["weights"] == {"noise": 0, "connectivities": 1}
    assert cells.obs.groupby("nashnet", observed=True)["type"].nunique().max() == 1
    assert adjusted_mutual_info_score(cells.obs["type"], cells.obs["nashnet"]) > 0.85

    nashnet.tl.detect(
        cells, neighbors_key=["neighbors", "wide"], restrict_to=("type", ["0", "1"]), fix_weight={"wide": 0.5}
    )
    assert cells.uns["nashnet_R"]["weights"]["wide"] == 0.5
    assert cells.obs.groupby("nashnet_R", observed=True)["type"].nunique().max() == 1
    nashnet.tl.detect(cells, adjacency=[cells.obsp["connectivities"].toarray(), cells.obsp["noise"]])
    assert cells.uns["nashnet"]["weights"] == {"layer1": 1, "layer2": 0}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"partition_type": object}, "`partition_type`"),
        ({"objective_function": "CPM"}, "`objective_function`"),
        ({"colour": 1}, "no option `colour`"),
        ({"obsp": "a", "neighbors_key": "b"}, "`neighbors_key` and `obsp`"),
        ({"obsp": "absent"}, "no 'absent'"),
        ({"neighbors_key": "absent"}, "`neighbors_key` is 'absent'"),
        ({"adjacency": np.ones((3, 3))}, "`adjacency` must give"),
        ({"restrict_to": ("type", [1])}, "as text"),
        ({"restrict_to": ("type", ["99"])}, "'99', which is no category"),
        ({"restrict_to": ("kind", ["1"])}, "column 'kind'"),
        ({"random_state": 1, "rng": 2}, "pass one"),
    ],
)
def test_what_cannot_be_honoured_is_named(cells: Any, arguments: dict[str, Any], message: str) -> None:
    with pytest.raises((TypeError, ValueError), match=message):
        nashnet.tl.detect(cells, **arguments)
    assert "nashnet" not in cells.uns
