"""Networks to try things on. All but the two fetchers work offline, and follow their seed."""

from .fetchers import fetch_mpeg7, fetch_tu
from .generators import block_model, digits, letters, outlines

__all__ = ["block_model", "digits", "fetch_mpeg7", "fetch_tu", "letters", "outlines"]
