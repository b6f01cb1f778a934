"""What each community is, and how sure."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from . import _native
from ._game import Game
from ._output import with_node_attributes
from ._progress import Watcher, reporting

if TYPE_CHECKING:
    import pandas


class Trait(NamedTuple):
    """An attribute value or a tag that is over-represented in a community, or a number that is high or low there.

    Attributes:
        text: The trait in words, such as "office: Lima" or "high age".
        attribute: The attribute's name.
        value: The category or the tag, and None for a number.
        inside: The share of the members that have the value, or their mean.
        overall: The same over all nodes.
        evidence: The log-likelihood ratio, in nats, by which traits are ranked.
    """

    text: str
    attribute: str
    value: str | None
    inside: float
    overall: float
    evidence: float


@dataclass(frozen=True)
class Description:
    """One community. `row["size"]` is `row.size`.

    Attributes:
        community: Its number.
        description: Its clearest two traits, or else its best-connected three members.
        size: The number of members.
        inner_weight: The weight of the edges between members.
        density: The share of the possible edges between members that exist.
        conductance: The weight that leaves it, over its degrees or over those of the rest if they are fewer.
        stability: Its mean best Jaccard index in the resampled runs, if there were any.
        nearest: The other community to which its members have the most weight.
        weight_to_nearest: That weight.
        best_connected: Up to five members with the most weight to other members.
        traits: Up to five, the clearest first.
    """

    community: int
    description: str
    size: int
    inner_weight: float
    density: float | None
    conductance: float | None
    stability: float | None
    nearest: int | None
    weight_to_nearest: float | None
    best_connected: list[Any]
    traits: list[Trait]

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]


@dataclass(frozen=True, repr=False)
class Descriptions:
    """A row for each community. A number gives a row and a name a column. The rest is None without `resample`.

    Attributes:
        rows: The rows, in the order of the communities.
        mean_stability: The mean over the communities of two nodes or more.
        verdict: What that means, in one sentence.
        community_counts: The number of communities in each run.
        node_stability: The share of the runs in which each node stayed with its community.
        consensus: The communities on which the runs agree, by voting.
    """

    rows: list[Description] = field(default_factory=list)
    mean_stability: float | None = None
    verdict: str | None = None
    community_counts: list[int] | None = None
    node_stability: dict[Any, float | None] | None = None
    consensus: list[list[Any]] | None = None

    @overload
    def __getitem__(self, key: int) -> Description: ...
    @overload
    def __getitem__(self, key: str) -> list[Any]: ...
    def __getitem__(self, key: int | str) -> Description | list[Any]:
        return [row[key] for row in self.rows] if isinstance(key, str) else self.rows[key]

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Description]:
        return iter(self.rows)

    def to_pandas(self) -> "pandas.DataFrame":
        """The rows as a table, with each trait as its text."""
        import pandas

        columns = {own.name: self[own.name] for own in fields(Description)}
        columns["traits"] = [[trait.text for trait in row.traits] for row in self.rows]
        return pandas.DataFrame(columns).astype({"nearest": "Int64"})

    def __repr__(self) -> str:
        names = ["community", "size", "density", "conductance", *["stability"] * bool(self.verdict), "nearest"]
        lines = ["  ".join([*(f"{name:>7}" for name in names), "description"])]
        for row in self.rows[:_SHOWN]:
            cells = (f"{_cell(row[name]):>{max(len(name), 7)}}" for name in names)
            text = row.description if row.description.isprintable() else ascii(row.description)
            lines.append("  ".join([*cells, text]))
        if len(self) > _SHOWN:
            lines.append(f"and {len(self) - _SHOWN} more")
        if self.mean_stability is not None:
            lines.append(f"the mean stability is {self.mean_stability:.2f}: {self.verdict}")
        return "\n".join(lines)


_SHOWN = 60


def _cell(value: float | None) -> str:
    return "" if value is None else f"{value:.3f}" if isinstance(value, float) else str(value)


def describe(game: Game, cover: _native.Cover, resample: int | None, progress: Watcher) -> Descriptions:
    """Describe a cover of the game's graph."""
    network, runs = game.network, None
    if resample is not None:
        if resample not in range(1, 100_001):
            raise ValueError(f"`resample` is {resample!r}; expected 1 to 100000")
        with reporting(progress) as report:
            runs = _native.resample(game.native, cover, resample, report)
    rows = []
    for number, row in enumerate(_native.describe(with_node_attributes(network), cover, network.threads)):
        row["best_connected"] = [network.nodes[place] for place in row["best_connected"]]
        row["traits"] = [Trait(*trait) for trait in row["traits"]]
        rows.append(Description(community=number, stability=runs["communities"][number] if runs else None, **row))
    if runs is None:
        return Descriptions(rows)
    shares = dict(zip(network.nodes, runs["nodes"]))
    of_nodes = {node: shares[node] for node in network.input_nodes}
    return Descriptions(rows, runs["mean"], runs["verdict"], runs["counts"], of_nodes, network.lists(runs["consensus"]))
