"""A list of networks that knows their classes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..geometry.network import Network, count


class Dataset(list[Network]):
    """A list of networks. ``classes`` has one entry for each, or is None; slices keep it."""

    def __init__(self, networks: Iterable[Network] = (), classes: Any = None) -> None:
        super().__init__(networks)
        self.classes = None if classes is None else np.asarray(classes)

    def __getitem__(self, index: Any) -> Any:
        """Also by a mask or an array of numbers, as in ``data[data.classes == 1]``."""
        if not isinstance(index, slice | list) and np.ndim(index) == 0:
            return super().__getitem__(index)
        chosen = np.arange(len(self))[index]
        return Dataset(
            (self[i] for i in chosen), None if self.classes is None else self.classes[chosen]
        )

    def __repr__(self) -> str:
        sizes = sorted({len(network) for network in self if isinstance(network, Network)})
        nodes = f" of {sizes[0]}{f' to {sizes[-1]}' * (len(sizes) > 1)} nodes" if sizes else ""
        kinds = 0 if self.classes is None else len(set(self.classes.tolist()))
        classes = f", {kinds} classes" if kinds > 1 else ""
        return f"<Dataset: {count(len(self), 'network')}{nodes}{classes}>"
