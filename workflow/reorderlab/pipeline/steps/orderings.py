"""Finds permutations against the clock, so it runs alone."""

from pathlib import Path
from typing import Any

from reorderlab.graph.store import load_graph
from reorderlab.measure.preprocessing import timed_ordering
from reorderlab.measure.trials import thorough_costs
from reorderlab.orderings.apply import load_permutation, save_permutation
from reorderlab.runtime.machine import machine_facts
from reorderlab.runtime.threads import use_threads


def order(
    graph: str, orderings: dict[str, str], threads: int, after: str = "", custom: Any = None
) -> None:
    """`orderings` are by their output; `after` is the permutation that a chain has so far."""
    loaded, earlier = load_graph(graph, weights=False), after and load_permutation(Path(after))
    for output, ordering in orderings.items():
        # A user's command would inherit the pinning, and get a single CPU.
        with use_threads(threads, pin=not custom), thorough_costs():
            ordered = timed_ordering(loaded, ordering, custom, earlier or None)
        save_permutation(Path(output), ordered, threads=threads, machine=machine_facts())
