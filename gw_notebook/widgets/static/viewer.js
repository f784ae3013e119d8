// One scene as a graph, a shape or a matrix.
import { mix } from "./data.js";
import { choice, counted, h, live, number, percent, range, shownWhen, slider } from "./dom.js";
import { drawNodes, fitting, nearest } from "./graph.js";
import { Axis, MatrixImage, cellAt, drawLabels, labelRoom, markCells, square } from "./matrix.js";

const CAPTIONS = { graph: "Graph", shape: "Shape", matrix: "Matrix", spread: "Spread", typical: "Typical", loadings: "Loadings" };
const MOST_NAMES = 40;

/** The view to use for this scene when `wanted` is asked for. */
export const viewFor = (scene, wanted) => (scene.views.includes(wanted) ? wanted : scene.suits);

export function viewChoice(stage, views, read, write, caption = "") {
  return choice(stage, caption, Object.fromEntries(views.map((view) => [view, CAPTIONS[view]])), read, write);
}

export function thresholdSlider(stage, scene, view) {
  const control = slider(stage, {
    caption: "Fade nodes lighter than",
    name: "threshold",
    read: () => stage.get("threshold"),
    write: (value) => stage.set("threshold", value),
    format: percent,
  });
  control.title = "A share of the heaviest node's mass";
  const unequal = scene.mass.some((mass) => mass < 0.999 * scene.heaviest);
  return shownWhen(stage, () => unequal && ["graph", "shape"].includes(view()), control);
}

/**
 * All options but `view` are optional, and all but `name`, `tallest`, `bare` and `mass` functions.
 *   blend, shapeBlend: the weights of the scene's layers, and of its shapes
 *   sizes: the nodes' areas, where they are not simply their masses
 *   lit: the nodes to mark;  fill(i): a node's colour;  names: what to write under nodes
 *   onHover(i), onClick(i, event): with -1 for no node;  about(i): more text for a node's tip
 *   unmatched: the hollow share of each node;  behind: see unmatched.js
 *   bare: no legend;  mass: matrix cells in proportion to it
 */
export function viewer(stage, scene, options) {
  const { view, blend = () => [1], shapeBlend, lit = () => [], tallest = 420 } = options;
  const [axis, image] = [new Axis(scene.size, options.mass), new MatrixImage()];
  const tones = scene.shapes && toneByHeight(scene);
  const reach = {
    graph: scene.extremes.map((extreme) => scene.points(extreme)),
    shape: scene.shapes && (shapeBlend ? scene.shapes : scene.extremes.map((e) => mix(scene.shapes, e))),
  };
  let [points, box, node, cell] = [null, null, -1, null];

  function drawMatrix(pen, wide, tall, theme) {
    const room = scene.size <= MOST_NAMES && !options.bare ? labelRoom(pen, scene.labels) : 0;
    box = square(wide, tall, { left: room, bottom: room, top: 4 });
    const shares = blend();
    image.draw(pen, box, axis, scene.scale, shares.join(), (i, columns, out) => scene.row(shares, i, columns, out));
    if (room) for (const below of [false, true]) drawLabels(pen, box, axis, scene.labels, below, theme);
    const marked = cell ? cell.map((i) => [i]) : [lit(), lit()];
    markCells(pen, box, [axis, axis], ...marked, theme);
  }

  function draw(pen, wide, tall, theme) {
    if (view() === "matrix") return drawMatrix(pen, wide, tall, theme);
    const edges = view() === "graph";
    const place = fitting([...reach[view()], ...(options.behind?.clouds(view()) ?? [])], wide, tall, Math.min(34, tall / 9));
    points = place(edges ? scene.points(blend()) : mix(scene.shapes, (shapeBlend ?? blend)()));
    const fill = options.fill?.() ?? (edges ? () => theme.accent : (i) => tones[i]);
    const named = edges && scene.size <= MOST_NAMES && scene.labels.some((label, i) => label !== `${scene.nodes[i]}`);
    const names = options.names ? options.names() : named && scene.labels;
    const marked = new Set(node < 0 ? lit() : [node, ...lit()]);
    const sizes = options.sizes?.() ?? Array.from(scene.mass, (mass) => mass / scene.heaviest);
    const threshold = stage.get("threshold");
    const [room, unmatched] = [Math.min(wide, tall) * 1.3, options.unmatched];
    options.behind?.draw(pen, view(), place, points, room, theme);
    drawNodes(pen, scene, { points, sizes, blend: blend(), edges, threshold, lit: marked, fill, names, room, unmatched }, theme);
  }

  function hover(x, y) {
    cell = view() === "matrix" ? cellAt(box, axis, axis, x, y) : null;
    node = view() === "matrix" ? (cell?.[0] ?? -1) : nearest(points, x, y, 14);
    options.onHover?.(node);
    if (cell) return `from ${scene.labels[cell[0]]}\nto ${scene.labels[cell[1]]}\nweight ${number(scene.weight(blend(), ...cell), 4)}`;
    return node < 0 ? "" : `${scene.labels[node]}\nmass ${percent(scene.mass[node])}${options.about?.(node) ?? ""}`;
  }

  const click = options.onClick && ((event) => options.onClick(node, event));
  const height = (wide) => Math.min(tallest, wide);
  const surface = stage.surface({ name: options.name ?? "network", height, draw, hover, click });
  const bar = shownWhen(stage, () => view() === "matrix", scene.scale.bar("weight"));
  return h("div", {}, surface, bar, live(stage, "div.note", () => legend(scene, view(), options.bare)));
}

/** Selection of a scene's own nodes, by their numbers in the whole network. */
export function nodeSelection(stage, scene) {
  return {
    lit: () => {
      const chosen = new Set(stage.get("selection"));
      return chosen.size ? range(scene.size).filter((i) => chosen.has(scene.nodes[i])) : [];
    },
    onClick: (i, event) => stage.toggle(i < 0 ? [] : [scene.nodes[i]], event),
  };
}

/** A colour for each point that it keeps as the shape moves. */
function toneByHeight(scene) {
  const heights = range(scene.size).map((i) => scene.shapes[0][2 * i + 1]);
  const [low, high] = [Math.min(...heights), Math.max(...heights)];
  return heights.map((y) => `color-mix(in oklab, #e69f00 ${Math.round((100 * (y - low)) / (high - low || 1))}%, #1f83c4)`);
}

function legend(scene, view, bare) {
  const shown = scene.edges.length / 2;
  const parts = [scene.note];
  if (view === "graph" && shown < scene.allEdges) parts.push(`Showing the ${shown.toLocaleString("en")} strongest of ${counted(scene.allEdges, "edge")}.`);
  if (view === "graph" && !bare) parts.unshift(`Node area is mass; edge width is weight${scene.scale.low < 0 ? ", orange if negative" : ""}.`);
  if (view === "shape" && !bare) parts.unshift("Points placed so that their distances follow the matrix; area is mass.");
  return parts.filter(Boolean).join(" ");
}
