"""The communities of a tree."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Community:
    """One community of a tree. A tree is a list of these, in which a parent comes before its children.

    Attributes:
        id: In a result, its place in the list. In a tracker, its id for life.
        parent: The id of the community that it is a part of, or None in a root.
        depth: The number of communities above it.
        chosen: Whether it is one of the communities that the game returned.
        nodes: Its nodes, which its children divide exactly. With overlap, a node is under its strongest community.
    """

    id: int
    parent: int | None
    depth: int
    chosen: bool
    nodes: list[Any]
