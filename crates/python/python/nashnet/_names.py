"""Text for the caller's nodes, by which the crates know them and name them in messages."""

import re
from collections.abc import Hashable

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


class Names:
    """Gives each node a name of its own: its `str`, with a mark where two nodes such as 1 and "1" have the same."""

    def __init__(self) -> None:
        self.by_node: dict[Hashable, str] = {}
        self.by_name: dict[str, Hashable] = {}
        self.marked = False

    def find(self, node: Hashable) -> str:
        """The name that a node has, or would get."""
        if node in self.by_node:
            return self.by_node[node]
        name = text = text_of(node)
        number = len(self.by_name)
        while name in self.by_name:
            name, number = f"{text} #{number}", number + 1
        return name

    def add(self, node: Hashable) -> str:
        """The name of a node, which keeps it from now on."""
        name = self.by_node.get(node)
        if name is None:
            name = self.by_node[node] = self.find(node)
            self.by_name[name] = node
            self.marked = self.marked or name != text_of(node)
        return name


def text_of(node: Hashable) -> str:
    """Some games play in the order of the names, so a name leaves out what differs from one process to the next."""
    if isinstance(node, frozenset):
        text = f"{{{', '.join(sorted(map(repr, node)))}}}"
    else:
        text = str(node)
    if not isinstance(node, str):
        text = _ADDRESS.sub("", text)
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()
