// The coupling tab: who matches whom, and where the two networks differ.
import { colourBar, heat } from "./colours.js";
import { choice, h, largest, number, percent, range, shownWhen } from "./dom.js";
import { Axis, cellAt, drawLabels, labelRoom, markCells, square } from "./matrix.js";
import { viewer } from "./viewer.js";

const MARGINAL = 26;
const FAINTEST = 0.2;

export function couplingTab(stage, pair, { selection }) {
  const { path, ends, index, names, distortion } = pair;
  const entries = range(path.size);
  const state = { order: "matched", colour: "distortion", hovered: [], nodes: null };
  const active = () => (state.hovered.length || state.nodes ? state.hovered : selection.read());
  const litNodes = (side) => (state.nodes ? [state.nodes[side]] : [...new Set(active().map((e) => index[side][e]))]);
  const shares = ends.map((end, side) => {
    const total = new Float64Array(end.size);
    for (const e of entries) total[index[side][e]] += distortion[e];
    return total;
  });
  const worst = Math.max(...shares.map(largest)) || 1;

  const networks = ends.map((end, side) => {
    const pairsOf = (node) => entries.filter((e) => index[side][e] === node);
    const fill = Object.assign((i) => heat(Math.sqrt(shares[side][i] / worst)), {
      outline: "#777",
      order: range(end.size).sort((a, b) => shares[side][a] - shares[side][b]),
    });
    const picture = viewer(stage, end, {
      name: names[side],
      view: () => (end.suits === "matrix" ? (end.shapes ? "shape" : "graph") : end.suits),
      tallest: 210,
      bare: true,
      names: () => Math.max(...ends.map((each) => each.size)) <= 40 && end.size <= 20 && end.labels,
      fill: () => (state.colour === "distortion" ? fill : () => stage.theme.accent),
      lit: () => litNodes(side),
      about: (i) => `\n${percent(shares[side][i])} of the distortion`,
      onHover: (i) => (state.hovered = pairsOf(i)),
      onClick: (i, event) => selection.toggle(pairsOf(i), event),
    });
    return h("div", {}, h("div.title", {}, `${side ? "Columns" : "Rows"}: ${names[side]}`), picture);
  });

  const option = (key, caption, options) => choice(stage, caption, options, () => state[key], (value) => (state[key] = value));
  const tint = (share) => `color-mix(in srgb, var(--gw-accent) ${100 * share}%, transparent)`;
  const massBar = colourBar([tint(FAINTEST), tint(1)], ["0", number(path.heaviest)], "mass sent from row to column");
  const heatBar = colourBar(range(9).map((k) => heat(k / 8)), ["0", percent(worst / 4), percent(worst)], "share of the distortion: where the two differ");
  return h(
    "div",
    {},
    h(
      "div.row",
      {},
      option("order", "Order", { original: "Original", matched: "Matched" }),
      option("colour", "Node colour", { plain: "Plain", distortion: "Distortion" }),
    ),
    h(
      "div.columns",
      {},
      h("div.wide", {}, heatmap(stage, pair, state, litNodes, selection), massBar),
      h("div", {}, ...networks, shownWhen(stage, () => state.colour === "distortion", heatBar)),
    ),
    h("div.note", {}, `The grey bars are the nodes' masses. Point at a cell or a node to see its partners. ${path.note}`),
  );
}

function heatmap(stage, pair, state, litNodes, selection) {
  const { path, ends, index, distortion } = pair;
  const axes = ends.map((end) => new Axis(end.size));
  const orders = { original: ends.map((end) => range(end.size)), matched: pair.matchedOrders.map((order) => Array.from(order)) };
  const places = [[], []];
  const cellOf = (e) => places.map((place, side) => place[index[side][e]]);
  let box = null;

  function draw(pen, wide, tall, theme) {
    const order = orders[state.order];
    order.forEach((nodes, side) => nodes.forEach((node, place) => (places[side][node] = place)));
    const labels = order.map((nodes, side) => nodes.map((node) => ends[side].labels[node]));
    const [left, bottom] = labels.map((side) => labelRoom(pen, side));
    box = square(wide, tall, { left, bottom, top: MARGINAL + 3, right: MARGINAL + 3 });
    const [height, width] = ends.map((end) => box.side / end.size);
    markCells(pen, box, axes, ...places.map((place, side) => litNodes(side).map((node) => place[node])), theme);
    pen.fillStyle = theme.accent;
    path.mass.forEach((mass, e) => {
      pen.globalAlpha = FAINTEST + ((1 - FAINTEST) * mass) / path.heaviest;
      const [row, column] = cellOf(e);
      pen.fillRect(box.x + column * width, box.y + row * height, Math.max(2.5, width), Math.max(2.5, height));
    });
    Object.assign(pen, { fillStyle: theme.ink, strokeStyle: theme.ink, globalAlpha: 0.3, lineWidth: 1 });
    pen.strokeRect(box.x, box.y, box.side, box.side);
    const length = (side, node) => (MARGINAL * ends[side].mass[node]) / Math.max(ends[0].heaviest, ends[1].heaviest);
    const solid = (size) => (size > 4 ? size - 1 : size);
    order[0].forEach((node, i) => pen.fillRect(box.x + box.side + 3, box.y + i * height, length(0, node), solid(height)));
    order[1].forEach((node, k) => pen.fillRect(box.x + k * width, box.y - 3, solid(width), -length(1, node)));
    pen.globalAlpha = 1;
    labels.forEach((side, below) => drawLabels(pen, box, axes[below], side, below, theme));
  }

  function hover(x, y) {
    const cell = cellAt(box, ...axes, x, y);
    [state.hovered, state.nodes] = [[], null];
    if (!cell) return "";
    // Tiny cells are hard to hit, so the pointer snaps to a match close by.
    const [down, across] = ends.map((end) => box.side / end.size);
    const gap = (e) => Math.hypot((cellOf(e)[0] - cell[0]) * down, (cellOf(e)[1] - cell[1]) * across);
    const e = range(path.size).reduce((a, b) => (gap(b) < gap(a) ? b : a));
    const hit = gap(e) < 7;
    state.nodes = hit ? [index[0][e], index[1][e]] : cell.map((place, side) => orders[state.order][side][place]);
    state.hovered = hit ? [e] : [];
    const title = state.nodes.map((node, side) => ends[side].labels[node]).join(" → ");
    return hit ? `${title}\nmass ${number(path.mass[e])}\n${percent(distortion[e])} of the distortion` : `${title}\nmass 0`;
  }

  const click = (event) => selection.toggle(state.hovered, event);
  return stage.surface({ name: "coupling", height: (wide) => Math.min(wide, 480), draw, hover, click });
}
