"""A list of networks that knows their classes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import GWError
from ..geometry.network import Network, count

if TYPE_CHECKING:
    import pandas as pd


class Dataset(list[Network]):
    """A list of networks, and what is known of each. Slices and masks keep that.

    Attributes:
        classes: one entry for each network, or None.
    """

    _info: pd.DataFrame | None = None

    def __init__(
        self, networks: Iterable[Network] = (), classes: Any = None, *, info: Any = None
    ) -> None:
        super().__init__(networks)
        self.classes = None if classes is None else np.asarray(classes)
        if info is not None:
            self.info = info

    @property
    def info(self) -> pd.DataFrame:
        """A row for each network, in order. Columns may be added to it."""
        if self._info is None:
            self.info = {}
        assert self._info is not None
        if list(map(id, self)) != list(map(id, self._described)):
            # The list was changed in place: rows follow their networks, and new ones are blank.
            row_of = {id(network): row for row, network in enumerate(self._described)}
            rows = [row_of.get(id(network), -1) for network in self]
            self.info = self._info.reset_index(drop=True).reindex(rows)
        return self._info

    @info.setter
    def info(self, table: Any) -> None:
        import pandas as pd

        frame = pd.DataFrame(table)
        if frame.columns.empty:
            frame = pd.DataFrame(index=range(len(self)))
        if len(frame) != len(self):
            raise GWError(
                f"info has {len(frame)} rows for {count(len(self), 'network')}. Give one each, in "
                "order; read_many(..., info=) joins a table by name."
            )
        names = [getattr(x, "name", None) or f"#{i}" for i, x in enumerate(self)]
        self._info, self._described = frame.set_axis(names), list(self)

    def __getitem__(self, index: Any) -> Any:
        """Also by a mask or an array of numbers, as in ``data[data.classes == 1]``."""
        if not isinstance(index, slice | list) and np.ndim(index) == 0:
            return super().__getitem__(index)
        chosen = np.arange(len(self))[index]
        classes = None if self.classes is None else self.classes[chosen]
        info = None if self._info is None else self.info.iloc[chosen]
        return Dataset((self[i] for i in chosen), classes, info=info)

    def __repr__(self) -> str:
        sizes = sorted({len(network) for network in self if isinstance(network, Network)})
        nodes = f" of {sizes[0]}{f' to {sizes[-1]}' * (len(sizes) > 1)} nodes" if sizes else ""
        kinds = 0 if self.classes is None else len(set(self.classes.tolist()))
        classes = f", {kinds} classes" if kinds > 1 else ""
        columns = [] if self._info is None else list(map(str, self._info.columns))
        info = f"; info: {', '.join(columns[:6])}{', …' * (len(columns) > 6)}" if columns else ""
        return f"<Dataset: {count(len(self), 'network')}{nodes}{classes}{info}>"
