"""Carry what is known of the target's nodes to the source's."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..errors import GWError, blame
from ..solver.plan import Plan
from .attributes import node_column
from .columns import Column
from .fusion import checked_column
from .network import Network, node_names
from .projection import averaging


def transfer(values: Any, source: Network, target: Network, plan: Plan) -> Any:
    """See `Alignment.transfer`."""
    if isinstance(values, str):
        column = checked_column(target, values, "the target")
    else:
        with blame("values"):
            column = node_column(values, target.labels, len(target))
        if (gap := column.first_gap()) is not None:
            raise GWError(
                f"values: node {node_names(target)[gap]!r} has no whole value. Give one for every "
                "node of the target."
            )
    average = averaging(plan, len(source), len(target))
    alone = np.bincount(plan.rows, minlength=len(source)) == 0
    if column.categories is None:
        carried = average @ column.values
        carried[alone] = np.nan
    else:
        winners = (average @ _shares(column)).argmax(axis=1)
        carried = np.fromiter((column.categories[k] for k in winners), object, len(source))
        carried[alone] = None
    if not hasattr(values, "iloc"):
        return carried
    import pandas as pd

    index = pd.Index(list(node_names(source)), tupleize_cols=False)
    if carried.ndim == 2:
        return pd.DataFrame(carried, index, getattr(values, "columns", None))
    return pd.Series(carried, index, name=getattr(values, "name", None))


def _shares(column: Column) -> Any:
    """Each node's share of each category. Sparse, since every node may have a label of its own."""
    from scipy.sparse import csr_array

    if not column.is_coded:
        return column.values
    size = len(column.values)
    return csr_array((np.ones(size), (np.arange(size), column.values)))
