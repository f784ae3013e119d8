"""Type aliases shared by every layer."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

# Whatever `as_network` accepts; the list is open-ended, so it is checked at run time.
NetworkLike: TypeAlias = Any
