"""A real Jupyter kernel to run cells in."""

from contextlib import contextmanager
from pathlib import Path

from jupyter_client.manager import start_new_kernel


class Kernel:
    def __init__(self, manager, client):
        self.manager, self.client = manager, client

    def run(self, code):
        """The cell's outputs; the cell must succeed."""
        outputs = []
        reply = self.client.execute_interactive(code, output_hook=outputs.append, timeout=300)
        assert reply["content"]["status"] == "ok", reply["content"]["traceback"][-1]
        return [m["content"] for m in outputs if {"data", "text"} & m["content"].keys()]

    def shown(self, code):
        """The MIME bundle of the cell's last output."""
        return [o["data"] for o in self.run(code) if "text/plain" in o.get("data", {})][-1]


@contextmanager
def running_kernel():
    manager, client = start_new_kernel(kernel_name="python3", cwd=Path(__file__).parent)
    try:
        yield Kernel(manager, client)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
