"""Weights from the attributes of a graph object's edges, chosen as they are in a GML or JSON file."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._notes import warn
from ._options import GraphOptions
from ._values import numbers


def from_dicts(attributes: Sequence[Mapping[Any, Any]], options: GraphOptions) -> NDArray[np.float64] | None:
    """Weights from each edge's attributes."""
    name = options.get("weight", "weight")
    if name is None:
        return None
    is_there = "weight" in options or any(name in own for own in attributes)
    names = [name] if is_there else dict.fromkeys(chain.from_iterable(attributes))
    return from_columns({name: [own.get(name) for own in attributes] for name in names}, options, len(attributes))


def from_columns(
    columns: Mapping[Hashable, list[Any]], options: GraphOptions, count: int
) -> NDArray[np.float64] | None:
    """Weights from each attribute's values, which are None on an edge that lacks it."""
    columns = {name: values for name, values in columns.items() if any(value is not None for value in values)}
    name = options.get("weight", "weight")
    if "weight" not in options and name not in columns:
        # Beside a gain of the caller's own, other numbers are its affinities.
        name = _likeliest(columns, bool(options.get("signed"))) if dict(options).get("gain") is None else None
    if name not in columns:
        if count and name not in (None, "weight"):
            raise ValueError(f"no edge has the attribute {name!r}")
        return None
    values = columns[name]
    if missing := sum(value is None for value in values):
        warn([f"{missing} of {count} edges have no attribute {name!r}, and weigh 1"])
        values = [1.0 if value is None else value for value in values]
    weights = numbers(values, f"the edges' values of {name!r}")
    if weights.ndim != 1:
        raise ValueError(f"the edges' values of {name!r} must be single numbers")
    return weights


def _likeliest(columns: Mapping[Hashable, list[Any]], signed: bool) -> Hashable | None:
    """The attribute that is named like a weight and can be one. Any other that holds numbers gets a note."""
    given = {name: [value for value in values if value is not None] for name, values in columns.items()}
    keys = {
        name: str(name).lower()
        for name, values in given.items()
        if all(isinstance(value, Real) and not isinstance(value, bool) for value in values)
    }
    weightlike = [name for name, key in keys.items() if key.startswith("weight") or key.endswith("weight")]
    ranked = sorted(weightlike, key=lambda name: (keys[name] != "weight", keys[name]))
    for name in ranked + [name for name, key in keys.items() if key == "value"]:
        if all(np.isfinite(float(value)) and (signed or value >= 0) for value in given[name]):
            warn([f"the edge attribute {name!r} was read as weights; weight= or weight=None changes that"])
            return name
    if unused := [name for name, key in keys.items() if not key.endswith(("id", "key")) and key != "label"]:
        warn([f"the edge attribute {unused[0]!r} holds numbers but was not read as weights; weight= reads it"])
    return None
