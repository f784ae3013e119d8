"""Measurements beside POT. Run one as ``python -m benchmarks.solver`` from the checkout."""

import sys
from pathlib import Path

# The benchmarks share the tests' data loaders and graphs.
sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
