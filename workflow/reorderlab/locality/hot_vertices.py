"""What a graph's degrees alone say: Tables I-IV of DBG, Fig. 6 of Locality, Table 3 of RADAR.

A vertex is hot if its degree is at least the average (DBG), and a hub if above it (RADAR).
"""

from typing import Any

import numpy as np

from reorderlab.runtime.machine import VERTEX_BYTES

# The hot vertices of a skewed graph cover this many times their share; in Table I, 3 to 10 times.
SKEWED_COVERAGE = 2
_BLOCK_VERTICES = 64 // VERTEX_BYTES
_WORD_BITS = 64
_RANGE_STARTS = (1, 2, 4, 8, 16, 32)


def ratio(part: float, whole: float) -> float:
    return float(part / whole) if whole else 0.0


def _at_least(degrees: np.ndarray, averages: int) -> np.ndarray:
    """Compared in whole numbers, so that a degree on the boundary is never rounded off it."""
    return degrees >= max(1, -(-averages * int(degrees.sum()) // max(1, len(degrees))))


def _above_average(degrees: np.ndarray) -> np.ndarray:
    return degrees > int(degrees.sum()) // max(1, len(degrees))


def _blocks_touched(chosen: np.ndarray, block: int) -> int:
    blocks = np.flatnonzero(chosen) // block
    return int(np.count_nonzero(np.diff(blocks, prepend=-1)))


def degree_skew(degrees: np.ndarray) -> dict[str, Any]:
    hot = _at_least(degrees, 1)
    return {
        "max_degree": int(degrees.max(initial=0)),
        "hot_vertices": int(hot.sum()),
        "hot_share": ratio(hot.sum(), len(degrees)),
        "hot_edge_coverage": ratio(degrees.sum(where=hot), degrees.sum()),
        "hub_share": ratio(_above_average(degrees).sum(), len(degrees)),
    }


def hot_per_block(degrees: np.ndarray) -> float:
    """Averaged over the cache blocks that hold a hot vertex."""
    hot = _at_least(degrees, 1)
    return ratio(hot.sum(), _blocks_touched(hot, _BLOCK_VERTICES))


def hot_ranges(degrees: np.ndarray) -> list[dict[str, Any]]:
    """The hot vertices by degree, in multiples of the average; the last range is open."""
    at_least = [int(_at_least(degrees, start).sum()) for start in _RANGE_STARTS]
    counts = -np.diff(at_least, append=0)
    ends = (*_RANGE_STARTS[1:], None)
    return [
        {
            "from": start,
            "below": end,
            "vertices": count,
            "share": ratio(count, at_least[0]),
            "bytes": count * VERTEX_BYTES,
        }
        for start, end, count in zip(_RANGE_STARTS, ends, counts.tolist(), strict=True)
    ]


def hub_coverage(degrees: np.ndarray) -> list[dict[str, Any]]:
    """The share of edges at the 1, 2, 5, 10, ... vertices of highest degree, up to all."""
    histogram = np.bincount(degrees)
    distinct = np.flatnonzero(histogram)[::-1]
    vertices = np.cumsum([0, *histogram[distinct]])
    edges = np.cumsum([0, *(histogram[distinct] * distinct)])
    ladder = [step * 10**power for power in range(10) for step in (1, 2, 5)]
    return [
        {"hubs": hubs, "edge_coverage": ratio(np.interp(hubs, vertices, edges), edges[-1])}
        for hubs in (*(hubs for hubs in ladder if hubs < len(degrees)), len(degrees))
    ]


def hub_bitmap(degrees: np.ndarray, most_hubs: int | None) -> dict[str, int]:
    """The hubs, and the 64-bit words of a bitmap that hold one.

    With `most_hubs` they are the vertices above the degree at that rank, so that ties never
    make the choice depend on the order.
    """
    if most_hubs is None:
        hubs = _above_average(degrees)
    elif most_hubs >= len(degrees):
        hubs = np.ones(len(degrees), bool)
    else:
        hubs = degrees > np.partition(degrees, -most_hubs - 1)[-most_hubs - 1]
    return {"hubs": int(hubs.sum()), "hub_bitmap_words": _blocks_touched(hubs, _WORD_BITS)}
