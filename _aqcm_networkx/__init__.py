"""What networkx reads about its backend "aqcm". Every ``import networkx`` imports this, so it imports nothing."""

_NOTES = """\
``seed`` has no effect: the same graph always gives the same communities.
The last level is the best partition that a Leiden-style search finds at
``resolution``, and the levels before it are those of Louvain's method
inside its communities. Negative or infinite weights, a function as
``weight`` and a negative ``resolution`` are declined."""


def info() -> dict[str, object]:
    """The entry point ``networkx.backend_info``."""
    return {
        "backend_name": "aqcm",
        "project": "aqcm-graph",
        "package": "aqcm_graph",
        "short_summary": "Louvain and Leiden in compiled code, on all cores.",
        "functions": {
            f"{method}_{result}": {"additional_docs": _NOTES + more}
            for method, more in (("louvain", ""), ("leiden", " ``theta`` has no effect."))
            for result in ("communities", "partitions")
        },
    }
