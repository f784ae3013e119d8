"""Carry what is known of the target's nodes to the source's."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..errors import GWError, blame
from ..solver.plan import Plan
from .attributes import node_column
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
    means = averaging(plan, len(source), len(target)) @ column.as_rows(column.categories)
    alone = np.bincount(plan.rows, minlength=len(source)) == 0
    if column.categories is None:
        means[alone] = np.nan
        carried = means.reshape(len(source), *column.values.shape[1:])
    else:
        winners = (column.categories[k] for k in means.argmax(axis=1))
        carried = np.fromiter(winners, object, len(source))
        carried[alone] = None
    if not hasattr(values, "iloc"):
        return carried
    import pandas as pd

    index = pd.Index(list(node_names(source)), tupleize_cols=False)
    if carried.ndim == 2:
        return pd.DataFrame(carried, index, getattr(values, "columns", None))
    return pd.Series(carried, index, name=getattr(values, "name", None))
