"""The released package, unpacked from git, for comparisons in one run."""

from __future__ import annotations

import io
import subprocess
import tarfile
from pathlib import Path

COMMIT = "e06ef94"
FOLDER = Path(__file__).parent / "out" / COMMIT


def unpacked() -> Path:
    """The folder that holds the package ``gw_release``."""
    if not FOLDER.is_dir():
        command = ["git", "archive", "--prefix=gw_release/", f"{COMMIT}:gw_notebook"]
        packed = subprocess.check_output(command, cwd=Path(__file__).parents[1])
        with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
            archive.extractall(FOLDER, filter="data")
    return FOLDER
