"""Bring in weights so far from the rest, such as 1e9 for "unreachable", that they hide it."""

from __future__ import annotations

import numpy as np

from .space import Space

# A gap hides the weights beside it if it is this many times all smaller gaps together.
HIDING = 100.0


def tamed_pairs(x: Space, y: Space) -> list[tuple[Space, Space]]:
    """Copies in which such gaps are narrow, and then less so. Nothing if there is no such gap."""
    values = np.unique(np.concatenate([np.unique(x.matrix), np.unique(y.matrix)]))
    gaps = np.diff(values)
    # Values that differ only by rounding are no structure to uncover.
    gaps[gaps <= 1e-13 * np.maximum(np.abs(values[1:]), np.abs(values[:-1]))] = 0
    ranked = np.sort(gaps[gaps > 0])
    below = ranked.cumsum()[:-1]
    hidden = below[ranked[1:] > HIDING * below]
    pairs = []
    for widest in (factor * span for span in hidden[:-3:-1] for factor in (2.0, HIDING)):
        # Wider gaps stay a little wider, so that their order is kept.
        narrowed = np.minimum(gaps, widest * (1 + np.log1p(gaps / widest) / 20))
        levels = np.r_[0, narrowed.cumsum()]
        a, b = (s.with_matrix(levels[np.searchsorted(values, s.matrix)]) for s in (x, y))
        pairs.append((a, b))
    return pairs
