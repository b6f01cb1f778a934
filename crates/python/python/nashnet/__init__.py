"""Community detection as a game.

`detect` finds communities, `verify` checks that they are an equilibrium, `explain` says why a node is where it is,
`describe` says what they are, and `score` measures them. A `Tracker` follows communities through time. `tl.detect` and
`hierarchical_leiden` stand in for the Leiden of scanpy and of GraphRAG.
"""

from . import tl as tl
from ._calls import describe, detect, explain, score, verify
from ._describe import Description, Descriptions, Trait
from ._graphrag import HierarchicalCluster, hierarchical_leiden
from ._history import History
from ._moves import Explanation, Move, Trace
from ._native import __version__
from ._notes import Note
from ._options import GameName as GameName
from ._options import GameOptions, GraphOptions, Pairwise
from ._progress import Progress
from ._result import Result
from ._tracker import Event, Step, Tracker
from ._tree import Community

__all__ = [
    "Community",
    "Description",
    "Descriptions",
    "Event",
    "Explanation",
    "GameOptions",
    "GraphOptions",
    "HierarchicalCluster",
    "History",
    "Move",
    "Note",
    "Pairwise",
    "Progress",
    "Result",
    "Step",
    "Trace",
    "Tracker",
    "Trait",
    "__version__",
    "describe",
    "detect",
    "explain",
    "hierarchical_leiden",
    "score",
    "verify",
]
