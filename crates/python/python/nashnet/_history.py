"""What a tracker found in a series, as tables and a picture."""

from collections.abc import Hashable
from dataclasses import astuple, dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    import pandas

    from ._tracker import Step


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """The snapshots of one call of `Tracker.track`. Its tables are those of `nashnet track`, and a notebook draws it.

    Attributes:
        times: The name of each snapshot. That of a window of dates is a `datetime` in UTC, without a time zone.
        steps: What each snapshot did.
        found: Each snapshot's communities, by id.
        leaves: The id of each node's leaf in each snapshot, if the tracker has a leaf size.
    """

    times: list[Any]
    steps: list["Step"]
    found: list[dict[int, list[Any]]]
    leaves: list[dict[Any, int]] | None

    @property
    def memberships(self) -> "pandas.DataFrame":
        """A row for each node in each of its communities: `time`, `node`, `community`, and with a leaf size `leaf`."""
        rows = [
            (time, node, number, *([] if self.leaves is None else [self.leaves[place][node]]))
            for place, (time, found) in enumerate(zip(self.times, self.found))
            for number, members in found.items()
            for node in members
        ]
        return table(rows, "time node community" + ("" if self.leaves is None else " leaf"))

    @property
    def communities(self) -> "pandas.DataFrame":
        """A row for each community in each snapshot: `time`, `community` and `size`."""
        pairs = zip(self.times, self.found)
        rows = [(time, number, len(members)) for time, found in pairs for number, members in found.items()]
        return table(rows, "time community size")

    @property
    def events(self) -> "pandas.DataFrame":
        """A row for each event: `time`, `event`, the lists of ids `before` and `after`, `size_before` and `size_after`."""
        rows = [(time, *astuple(event)) for time, step in zip(self.times, self.steps) for event in step.events]
        return table(rows, "time event before after size_before size_after")

    def to_svg(self, title: str = "") -> str:
        """The flow picture: each community is a band through time, and ribbons are the nodes that move."""
        numbers: dict[Hashable, int] = {}
        snapshots = [
            (
                time.isoformat() if isinstance(time, date) else str(time),
                [(numbers.setdefault(node, len(numbers)), key) for key, members in found.items() for node in members],
            )
            for time, found in zip(self.times, self.found)
        ]
        return _native.flow(snapshots, title)

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __repr__(self) -> str:
        return f"<nashnet.History of {len(self.times)} snapshots>"


def table(rows: list[Any], columns: str) -> "pandas.DataFrame":
    """Rows as a table, whose columns are named in one text."""
    import pandas

    return pandas.DataFrame(rows, columns=columns.split())
