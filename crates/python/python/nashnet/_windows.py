"""Timestamped edges as a series of compiled graphs."""

import os
from collections.abc import Hashable, Iterator
from datetime import date, datetime, timedelta
from typing import Any

from . import _native
from ._inputs import convert
from ._names import Names
from ._network import reader_options
from ._notes import warn
from ._options import GraphOptions
from ._tables import Table


def windows(
    edges: Any, cutting: dict[str, Any], time: Hashable | None, options: GraphOptions, names: Names, threads: int | None
) -> Iterator[tuple[Any, _native.Graph]]:
    """Each window's time, and its graph under `names`. `cutting` has `window`, `step`, `cumulative` and `origin`."""
    table = None if isinstance(edges, str | os.PathLike) else convert(edges, options)
    if table is not None and (not isinstance(table, Table) or table.known):
        raise TypeError("`window` needs timestamped edges, as a table with named columns or as a path")
    asked = reader_options(options, table)
    if time is not None:
        if table is not None and time not in table.labels:
            raise ValueError(f"`time` is {time!r}, but the table's columns are {table.labels}")
        asked["time_column"] = str(time) if table is None else table.names[table.labels.index(time)]
    log = _native.Log(table or edges, asked, {key: _spelled(value) for key, value in cutting.items()}, threads)
    warn(log.notes)
    texts = log.nodes().names()
    nodes = dict(zip(texts, texts if table is None else table.nodes(texts, list(map(table.place, log.ends)), False)))
    for place, start in enumerate(log.times):
        graph = log.graph(place)
        yield _time(start, log.dated), graph.renamed([names.add(nodes[text]) for text in graph.names()], threads)


def _spelled(value: Any) -> Any:
    """A length or a time as the command line takes it."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, timedelta):
        return str(value.total_seconds())
    return value.isoformat() if isinstance(value, date) else str(value)


def _time(time: float, dated: bool) -> Any:
    if dated:
        return datetime(1970, 1, 1) + timedelta(seconds=time)
    return int(time) if time.is_integer() else time
