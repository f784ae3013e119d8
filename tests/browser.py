"""Headless Chromium, and real Jupyter front ends on loopback."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from importlib.resources import files
from xml.etree import ElementTree

import nbformat
from playwright.sync_api import sync_playwright

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
EXTENSION = files("gw_notebook.widgets") / "labextension"
FLAGS = ["--disable-background-networking", "--disable-component-update", "--no-proxy-server"]


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        yield browser
        browser.close()


@contextmanager
def jupyter_lab(folder):
    """Yields a function from the sources of cells to the address of a notebook that has them."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token, settings = (
        secrets.token_hex(),
        folder / "settings" / "@jupyterlab" / "apputils-extension",
    )
    settings.mkdir(parents=True)
    (settings / "notification.jupyterlab-settings").write_text(json.dumps({"fetchNews": "false"}))
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
        *(
            f"--port={port}",
            f"--IdentityProvider.token={token}",
            "--LabApp.expose_app_in_browser=True",
        ),
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    # The checkout's extension, whether or not it is installed.
    shutil.copytree(EXTENSION, folder / "data" / "labextensions" / "gw_notebook")
    homes = {
        "JUPYTER_PATH": "data",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "spaces",
        "JUPYTER_CONFIG_DIR": "config",
    }
    environment = os.environ | {name: str(folder / home) for name, home in homes.items()}
    server = subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL)

    def notebook(*cells):
        name = f"{secrets.token_hex(4)}.ipynb"
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        nbformat.write(
            nbformat.v4.new_notebook(
                cells=list(map(nbformat.v4.new_code_cell, cells)), metadata=kernel
            ),
            folder / name,
        )
        return f"http://127.0.0.1:{port}/lab/tree/{name}?token={token}&reset"

    try:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(300):
            try:
                direct.open(f"http://127.0.0.1:{port}/api").close()
                break
            except OSError:
                time.sleep(0.2)
        yield notebook
    finally:
        server.terminate()
        server.wait()


def errors_of(page):
    """A list that collects the page's errors."""
    errors = []
    page.on("pageerror", lambda error: errors.append(error.stack))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    return errors


def pixels(canvas):
    """The canvas's contents, once the next frame is drawn."""
    return canvas.evaluate(
        "c => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => "
        "done(c.toDataURL()))))"
    )


def eventually(condition, page):
    for _ in range(300):
        if condition():
            return True
        page.wait_for_timeout(100)
    return False


def saved(page, kind):
    pixels(page.locator("canvas").first)
    with page.expect_download() as download:
        page.get_by_role("button", name=kind, exact=True).click()
    return download.value.path().read_bytes()


class Drawing:
    def __init__(self, page):
        self.root = ElementTree.fromstring(saved(page, "SVG"))
        self.texts = [text.text for text in self.root.iterfind(".//{*}text")]

    def paths(self, **attributes):
        """Those in the pictures, which are the clipped groups."""
        paths = self.root.iterfind("./{*}g//{*}path")
        return [p for p in paths if attributes.items() <= p.attrib.items()]
