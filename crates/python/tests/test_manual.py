"""The Python in the manual runs, and everything public is described."""

import inspect
import re
import runpy
from pathlib import Path
from typing import Any

import igraph
import nashnet
import networkx as nx
import numpy as np
import pytest
from graphs import cliques, ring, sets

REPOSITORY = Path(__file__).parents[3]


@pytest.mark.parametrize("page", ["docs/python.md", "crates/python/README.md"])
def test_the_code_of_a_page_runs(page: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```python\n(.*?)^```", (REPOSITORY / page).read_text("utf-8"), re.MULTILINE | re.DOTALL)
    assert blocks
    Path("page.py").write_text("\n".join(blocks), "utf-8")
    runpy.run_path("page.py")


@pytest.mark.filterwarnings("ignore")
def test_each_line_of_the_opening_table_runs() -> None:
    import anndata
    import graspologic_native
    import scanpy

    table = (REPOSITORY / "docs/python.md").read_text("utf-8").split("\n\n")[1].splitlines()[2:]
    assert len(table) == 5
    graph, edges = ring(), [(str(a), str(b), 1.0) for a, b in ring().edges]
    for line in table:
        theirs, ours = re.findall("`(.*?)`", line)
        adata = anndata.AnnData(np.ones((36, 1)), obsp={"connectivities": nx.to_scipy_sparse_array(graph)})
        names: dict[str, Any] = {"sc": scanpy, "nx": nx, "graspologic_native": graspologic_native, "nashnet": nashnet}
        names |= {"graph": graph, "g": igraph.Graph.from_networkx(graph), "edges": edges, "adata": adata}
        assert callable(eval(theirs.split("(")[0], names))
        found = eval(ours, names)
        if found is None or isinstance(found, np.ndarray):
            found = nx.utils.groups(dict(enumerate(adata.obs["leiden"] if found is None else found))).values()
        elif isinstance(found[0], nashnet.HierarchicalCluster):
            found = nx.utils.groups({int(row.node): row.cluster for row in found}).values()
        assert sets(found) == cliques(), line


@pytest.mark.parametrize("name", sorted(set(nashnet.__all__) - {"__version__"}))
def test_docstrings_name_every_member_field_and_argument(name: str) -> None:
    public = getattr(nashnet, name)
    text = public.__doc__
    if inspect.isfunction(public):
        assert all(f"{argument}:" in text for argument in inspect.signature(public).parameters)
        return
    if public is nashnet.GameOptions:
        text += nashnet.GraphOptions.__doc__
    assert all(f"{field}:" in text for field in inspect.get_annotations(public))
    assert all(member.__doc__ for key, member in vars(public).items() if not key.startswith("_") and callable(member))
