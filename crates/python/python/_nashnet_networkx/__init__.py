"""Describes the NetworkX backend. NetworkX loads this whenever it is imported, so it imports nothing itself."""

_LOUVAIN = "Plays nashnet's reassign game for modularity. `threshold` is ignored."
_LEIDEN = "Plays nashnet's reassign game for the metric. `theta` is ignored."


def get_info() -> dict[str, object]:
    """What NetworkX adds to the documentation of the functions that the backend serves."""
    return {
        "backend_name": "nashnet",
        "project": "nashnet",
        "package": "nashnet",
        "short_summary": "Community detection as a game, in Rust.",
        "functions": {
            "louvain_communities": {"additional_docs": _LOUVAIN},
            "louvain_partitions": {"additional_docs": _LOUVAIN},
            "leiden_communities": {"additional_docs": _LEIDEN},
            "leiden_partitions": {"additional_docs": _LEIDEN},
        },
    }
