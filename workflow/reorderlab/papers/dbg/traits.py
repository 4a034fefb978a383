"""What DBG calls skewed and structured, decided by measurement."""

import pandas as pd

from reorderlab.locality.hot_vertices import SKEWED_COVERAGE
from reorderlab.papers.tables import NoData, Tables

_STRUCTURED_SLOWDOWN = 1.25  # Table IX.


def is_skewed(graphs: pd.DataFrame) -> pd.Series:
    return (graphs.in_hot_edge_coverage >= SKEWED_COVERAGE * graphs.in_hot_share) | (
        graphs.out_hot_edge_coverage >= SKEWED_COVERAGE * graphs.out_hot_share
    )


def in_random_order(tables: Tables) -> pd.DataFrame:
    """One timing for each dataset that has any: Radii's, or else another app's."""
    rows = tables.timed(technique="RV")
    return rows.sort_values("app", key=lambda apps: apps != "radii").drop_duplicates("dataset")


def is_structured(tables: Tables) -> dict[str, bool]:
    try:
        rows = in_random_order(tables)
    except NoData:
        return {}
    return dict(zip(rows.dataset, 1 / rows.speedup > _STRUCTURED_SLOWDOWN, strict=True))
