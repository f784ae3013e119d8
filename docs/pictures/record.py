"""Record the README's GIF from the real geodesic widget, in Chromium."""

import io
import shutil
import tempfile
from pathlib import Path

import networkx as nx
from PIL import Image
from playwright.sync_api import sync_playwright

import gw_notebook as gw

karate = gw.Network(nx.to_numpy_array(nx.karate_club_graph(), weight=None), name="karate club")
florence = nx.florentine_families_graph()
florence.name = "Florentine families"

with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 800, "height": 700})
    page.goto(gw.export_html(gw.geodesic(karate, florence), Path(folder, "page.html")).as_uri())
    frames = []
    for step in range(11):
        page.get_by_label("t", exact=True).fill(f"{step / 10:g}")
        shot = Image.open(io.BytesIO(page.locator(".gw").screenshot()))
        frames.append(shot.quantize(48, Image.Quantize.FASTOCTREE))  # it keeps rare hues

frames[0].save(
    Path(__file__).with_name("geodesic.gif"),
    save_all=True,
    append_images=frames[1:] + frames[-2:0:-1],
    duration=2 * ([1000] + [150] * 9),
    loop=0,
)
