"""Moves, and what is made of them. Communities go by their places in the list that was found or given."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Move:
    """A move that a player made or could make.

    Attributes:
        node: The node that moves, or None where communities merge.
        action: "join", "leave", "switch", "alone" or "merge".
        leaves: The community that the node leaves, if any, or the first of two that merge.
        joins: The community that it joins, if any, or the second of two that merge.
        payoff: The change in the player's utility.
    """

    node: Any
    action: str
    leaves: int | None
    joins: int | None
    payoff: float


@dataclass(frozen=True)
class Explanation:
    """Why a node is where it is.

    Attributes:
        node: The node.
        communities: Its communities.
        gain: What they give it.
        loss: What they cost it.
        margin: What its best other move would cost: negative if that move pays, and None if it has none.
        confidence: The share of other seeds that put it in the same community, if `seeds` was given.
        moves: Its best other moves, the best first.
        gains: With layers or attributes, the part of `gain` from each, and from the "label prices".
        margins: The same parts of `margin`: which evidence holds the node where it is.
    """

    node: Any
    communities: list[int]
    gain: float
    loss: float
    margin: float | None
    confidence: float | None
    moves: list[Move]
    gains: dict[str, float] = field(default_factory=dict)
    margins: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Trace:
    """The single moves that ended a search.

    Attributes:
        start: The communities that were given, or those after the last move of a whole group.
        moves: The moves in order, by the places in `start`. A node that goes alone joins the next unused number.
    """

    start: list[list[Any]]
    moves: list[Move]
