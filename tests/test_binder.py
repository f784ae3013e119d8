import os
import subprocess
from pathlib import Path

import pytest

START = Path(__file__).parents[1] / "binder/start"


@pytest.mark.parametrize(
    ("machine", "has_avx2", "target"),
    [("x86_64", True, "haswell"), ("x86_64", False, "generic"), ("aarch64", True, "generic")],
)
def test_binder_names_a_processor_that_the_machine_can_run(tmp_path, machine, has_avx2, target):
    for name, body in {"uname": f"echo {machine}", "grep": f"exit {int(not has_avx2)}"}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    env = os.environ | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    named = subprocess.check_output(["bash", START, "printenv", "NUMBA_CPU_NAME"], env=env)
    assert named.decode().strip() == target
