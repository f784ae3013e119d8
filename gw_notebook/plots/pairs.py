"""Figures of one network, and of two aligned ones."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from ..geometry.alignment import Alignment
from ..geometry.geodesic import Geodesic
from ..geometry.matching import Matching
from ..network.network import Network
from ..scenes.colourings import CONFIDENCE, PLAIN
from ..scenes.colours import LIGHT, Scale, along
from ..scenes.pair_scene import PAIR_VIEWS, PairScene, alignment_of, correlation_note
from ..scenes.rules import FAINTEST_MASS
from ..scenes.scene import EDGE_VIEWS, network_scene
from ..scenes.subject import Subject
from ..scenes.titles import title_of
from .canvas import NotebookFigure, draw_result
from .draw import draw_cells, draw_frame, look_of
from .lettering import plain, rounded, set_title
from .matrices import draw_matrix
from .partners import draw_fit_of_pairs, draw_pairs, frame_coupling, partners_figure
from .paths import draw_path, pair_of, path_look
from .sheet import Sheet

MOST_COLUMNS = 7
# In inches, for the names beside the first and the last matrix.
NAMES_WIDTH = 2.6
# A graph of more nodes than this gets larger panels.
ROOMY = 60


@draw_result.register
def network_figure(network: Network, subject: Subject) -> NotebookFigure:
    is_large = subject.view in EDGE_VIEWS and len(network) > ROOMY
    figure, sheet = NotebookFigure(*(6.4, 6.4) if is_large else (4.6, 4.2)), Sheet(subject)
    draw_network(sheet, figure.subplots(), network)
    return sheet.finish(figure)


def draw_network(sheet: Sheet, ax: Axes, network: Network | None = None) -> None:
    network = sheet.subject.result if network is None else network
    scene, view = network_scene(network), sheet.subject.view
    image = draw_frame(sheet, ax, scene, view, look_of(sheet, ax, scene, network, view))
    sheet.bar(image, [ax], scene.quantity)
    set_title(ax, plain(title_of(network), 44))


@draw_result.register
def pair_figure(result: Alignment | Geodesic | Matching, subject: Subject) -> NotebookFigure:
    sheet = Sheet(subject, is_crowded=True)
    pair, correlation = pair_of(sheet), correlation_note(result)
    if subject.view not in PAIR_VIEWS:
        length = Geodesic(alignment_of(result)).length
        title = f"Geodesic from {_between(pair)}: length {rounded(length)}, {correlation}"
        return sheet.finish(_geodesic_figure(sheet), title)
    if subject.view == "coupling" and _shows_partners(sheet):
        figure, kind = partners_figure(sheet, pair), type(result).__name__
    else:
        figure, kind = _alignment_figure(sheet), "Alignment"
    title = f"{kind} of {_between(pair)}: distance {rounded(pair.distance)}, {correlation}"
    return sheet.finish(figure, title)


def _shows_partners(sheet: Sheet) -> bool:
    """Matrices cannot show unmatched nodes, or the colours of nodes."""
    subject = sheet.subject
    is_coloured = subject.color not in (None, PLAIN)
    return pair_of(sheet).is_partial or isinstance(subject.result, Matching) or is_coloured


def _geodesic_figure(sheet: Sheet) -> NotebookFigure:
    """A strip of frames; with t alone, the two ends and the frame at t."""
    t, steps, view = sheet.subject.t, sheet.subject.steps, sheet.subject.view
    if t is not None and steps is None:
        times = np.array([0, t, 1])
    else:
        times = np.linspace(0, 1, steps or (3 if view == "circle" else 5))
    rows = -(-len(times) // MOST_COLUMNS)
    columns = -(-len(times) // rows)
    is_large = view in EDGE_VIEWS and len(pair_of(sheet).rows) > ROOMY
    side = max(2.1, min(4, (12 if is_large else 10) / columns))
    has_names = view == "matrix" and alignment_of(sheet.subject.result).source.labels is not None
    figure = NotebookFigure(side * columns + NAMES_WIDTH * has_names, side * rows + 0.7)
    axes = [figure.add_subplot(rows, columns, number + 1) for number in range(len(times))]
    for number, (ax, time) in enumerate(zip(axes, times, strict=True)):
        image = draw_path(sheet, ax, time, named=number in (0, len(times) - 1))
        set_title(ax, f"t = {time:.3g}", 9)
    sheet.bar(image, axes, pair_of(sheet).path.quantity)
    return figure


def draw_moment(sheet: Sheet, ax: Axes) -> None:
    t = sheet.subject.t or 0.0
    sheet.bar(draw_path(sheet, ax, t), [ax], pair_of(sheet).path.quantity)
    set_title(ax, f"t = {t:.3g}")


def _alignment_figure(sheet: Sheet) -> NotebookFigure:
    """The coupling, the two blown-up matrices and their difference."""
    figure, pair = NotebookFigure(9, 7), pair_of(sheet)
    (first, second), (coupling, difference) = figure.subplots(2, 2)
    for ax, t, what in ((first, 0, "blown up"), (second, 1, "aligned")):
        look = path_look(sheet, ax, "matrix", t)
        image = draw_cells(sheet, ax, pair.path.layers[t].blown_up(), pair.path, look)
        set_title(ax, f"{plain(pair.names[t], 24)}, {what}")
    sheet.bar(image, [second], pair.path.quantity)
    _draw_masses(sheet, coupling)
    draw_difference(sheet, difference)
    return figure


def draw_coupling(sheet: Sheet, ax: Axes) -> None:
    if isinstance(sheet.subject.result, Matching):  # whose coupling is always a diagonal
        draw_fit_of_pairs(sheet, ax, pair_of(sheet))
    elif sheet.subject.color == CONFIDENCE:
        draw_pairs(sheet, ax, pair_of(sheet))
    else:
        _draw_masses(sheet, ax)


def _draw_masses(sheet: Sheet, ax: Axes) -> None:
    pair = pair_of(sheet)
    coupling = np.zeros((len(pair.source.mass), len(pair.target.mass)))
    coupling[pair.rows, pair.cols] = pair.path.mass
    scale, orders = Scale(0, coupling.max(), 1, False, sparse=True), pair.matched_orders()
    # Even the least mass is told from none.
    depths = np.concatenate([[0], np.linspace(FAINTEST_MASS, 1, 1023)])
    tints = ListedColormap(along(["#ffffff", LIGHT.plain], depths))
    image = draw_matrix(ax, coupling[np.ix_(*orders)], scale, cmap=tints, aspect="auto")
    frame_coupling(sheet, ax, pair, "Coupling, in matched order", orders)
    sheet.bar(image, [ax], "mass")


def draw_difference(sheet: Sheet, ax: Axes) -> None:
    path, look = pair_of(sheet).path, path_look(sheet, ax, "matrix", 0)
    change = path.matrix((-1, 1))
    image = draw_cells(sheet, ax, change, path, look, Scale.of(change, diverging=True))
    sheet.bar(image, [ax], f"change in {path.quantity}")
    sheet.note(path.note)
    set_title(ax, "Difference")


def _between(pair: PairScene) -> str:
    return f"{plain(pair.names[0])} to {plain(pair.names[1])}"
