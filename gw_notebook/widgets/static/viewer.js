// One scene as a graph, a circle, a shape or a matrix.
import { drawRingNames, ringMargin, ringPoints } from "./circle.js";
import { along } from "./colours.js";
import { cellStops, pointStops } from "./cursor.js";
import { mix } from "./data.js";
import { choice, counted, h, live, percent, range, shownWhen } from "./dom.js";
import { mostLinkedFirst, surroundings, visibleWeights } from "./edges.js";
import { drawNodes, fitting, nearest } from "./graph.js";
import { Axis, MatrixImage, cellAt, drawLabelled } from "./matrix.js";
import { drawNames, isNamed } from "./names.js";
import { nodeLegend } from "./palette.js";
import { entryTip } from "./presence.js";
import { HEIGHT_RAMP } from "./shared.js";
import { FOUND_LETTERS, clipped, shortened } from "./shortening.js";
import { Lens } from "./zoom.js";

const CAPTIONS = { graph: "Graph", circle: "Circle", shape: "Shape", matrix: "Matrix", spread: "Spread", typical: "Typical", loadings: "Loadings" };
const LARGE_CIRCLE = 600;
const [FEW_NODES, FEW_NEIGHBOURS, NUMBERS_FROM_ZOOM, WIDEST_STRETCH] = [40, 20, 2, 2.4];

/** The view to use for this scene when `wanted` is asked for. */
export const viewFor = (scene, wanted) => (scene.views.includes(wanted) ? wanted : scene.suits);

export function viewChoice(stage, views, read, write, caption = "") {
  return choice(stage, caption, Object.fromEntries(views.map((view) => [view, CAPTIONS[view]])), read, write);
}

/** The labels that a scene's matrix has, if any. */
export const matrixLabels = (scene) => (scene.size <= FEW_NODES || isNamed(scene)) && scene.labels;

export const showsNodes = (view) => ["graph", "circle", "shape", "typical"].includes(view);

export const showsEdges = (view) => view === "graph" || view === "circle";

/** The height for a picture that has the whole width to itself. */
export const fullHeight = (scene) => (scene.size > 2 * FEW_NODES ? 560 : 400);

/**
 * Only `view` is required. Options are functions that are read on each frame, except for `name`,
 * `tallest`, `bare`, `legend`, `mass`, `unmatched`, `allLabels` and `behind`.
 *   blend, shapeBlend: the weights of the scene's layers, and of its shapes
 *   sizes: the nodes' areas, where they are not simply their masses
 *   lit: the nodes to mark;  fill(i): a node's colour;  fates: see edges.js
 *   subnetwork: the `nodes` and `edges` to light up in a graph, if any
 *   found: the nodes that `find` means;  labels, named: its own, and whether they are names
 *   allLabels: every list that `labels` may give
 *   oneOfEach(nodes): those to name, where several are copies of one
 *   onHover(i), onClick(i, event): with -1 for no node;  about(i): more text for a node's tip
 *   unmatched: the hollow share of each node;  behind: see unmatched.js
 *   bare: no legend;  legend: a further one;  mass: matrix cells in proportion to it
 */
export function viewer(stage, scene, options) {
  const { view, blend = () => [1], shapeBlend, lit = () => [], tallest = fullHeight(scene) } = options;
  const [axis, image] = [new Axis(scene.size, options.mass), new MatrixImage()];
  const tones = scene.shapes && toneByHeight(scene);
  const reach = {
    graph: scene.extremes.map((extreme) => scene.points(extreme)),
    shape: scene.shapes && (shapeBlend ? scene.shapes : scene.extremes.map((e) => mix(scene.shapes, e))),
  };
  const found = options.found ?? stage.search.add(scene);
  const [lens, byDegree] = [new Lens(), mostLinkedFirst(scene)];
  const unequalMasses = scene.mass.some((mass) => mass < 0.999 * scene.heaviest);
  const unequalWeights = scene.layers.length > 1 || new Set(scene.layers[0].matrix.filter(Boolean)).size > 1;
  const { presence } = scene;
  const isDrawn = (i) => !presence.isAbsent(blend(), i);
  const sideLabels = () => !options.bare && (options.labels ? options.labels() : matrixLabels(scene));
  let [points, box, node, cell] = [null, null, -1, null];

  function drawMatrix(pen, wide, tall, theme) {
    const [shares, chosen] = [blend(), [...found(), ...lit()]];
    const marked = cell ? cell.map((i) => [i]) : [chosen, chosen];
    const paint = (within) => image.draw(pen, within, axis, scene.scale.on(theme), shares.join(), (i, columns, out) => scene.row(shares, i, columns, out));
    box = drawLabelled(pen, wide, tall, { lens, axis, labels: sideLabels(), opacities: presence.opacities, marked, paint }, theme);
  }

  function layoutFit(wide, tall) {
    // Only a layout that was made up may be stretched to the width.
    const stretch = view() === "graph" && scene.free && scene.size > FEW_NODES ? WIDEST_STRETCH : 1;
    return fitting([...reach[view()], ...(options.behind?.clouds(view()) ?? [])], wide, tall, Math.min(30, tall / 9), stretch);
  }

  function circleFit(wide, tall) {
    const names = (options.allLabels ?? [scene.labels]).map((labels) => (options.bare ? [] : shortened(labels)));
    return fitting([[-1, -1, 1, 1]], wide, tall, Math.max(...names.map((own) => ringMargin(own, Math.min(wide, tall)))));
  }

  function drawPoints(pen, wide, tall, theme) {
    const [isGraph, area, { factor }] = [showsEdges(view()), { x: 0, y: 0, wide, tall }, lens.zoom];
    const isCircle = view() === "circle";
    const fit = isCircle ? circleFit(wide, tall) : layoutFit(wide, tall);
    const magnified = lens.over(area);
    const place = (cloud) => magnified(fit(cloud));
    if (isCircle) points = place(ringPoints(scene.layers[0].rows, stage.palette.ranksOf(scene)));
    else points = place(isGraph ? scene.points(blend()) : mix(scene.shapes, (shapeBlend ?? blend)()));
    const [x, y, right] = place([0, 0, 1, 0]);
    const circle = isCircle ? { x, y, radius: right - x, margin: Math.min(wide, tall) / 2 - (right - x) / factor } : null;

    const weightOf = visibleWeights(scene, blend(), stage.get("edge_threshold"));
    const { neighbours, edges } = isGraph ? surroundings(scene, found(), weightOf) : { neighbours: [] };
    const growth = Math.min(factor ** 0.4, scene.size > FEW_NODES ? 2 : 1.2);
    const look = { points, area, circle, edges, weightOf, blend: blend(), growth, room: Math.min(wide, tall) * 1.3, unmatched: options.unmatched };
    look.fill = options.fill?.() ?? stage.palette.nodeFill(scene, blend()) ?? (isGraph ? () => theme.plain : (i) => tones[i]);
    look.sizes = (isCircle ? null : options.sizes?.()) ?? Array.from(scene.mass, (mass) => mass / scene.heaviest);
    look.lit = new Set([...found(), ...lit(), ...(node < 0 ? [] : [node])]);
    const subnetwork = options.subnetwork?.();
    look.litEdges = subnetwork?.edges;
    const inFront = [...scene.focus, ...(subnetwork && scene.size > FEW_NODES ? subnetwork.edges : [])];
    const usualFocus = inFront.length ? [...inFront, ...look.lit] : [];
    const focus = found().length ? [...found(), ...neighbours] : usualFocus;
    look.focus = new Set(isGraph ? focus : []);
    Object.assign(look, { threshold: stage.get("threshold"), fates: options.fates?.() });
    const hollow = isCircle ? [] : (options.behind?.draw(pen, view(), place, points, look.room * growth, theme) ?? []);
    writeNames(pen, look, drawNodes(pen, scene, look, theme), hollow, theme);
    if (unequalMasses || look.threshold) stage.offers.add("threshold");
    if (isGraph && (unequalWeights || stage.get("edge_threshold"))) stage.offers.add("edge_threshold");
  }

  /** The found nodes come first, then their neighbours, then those with most edges, and last the `hollow` ones. */
  function writeNames(pen, { area, circle, focus, sizes, threshold }, radii, hollow, theme) {
    const labels = options.labels?.() || scene.labels;
    const named = showsEdges(view()) && (options.named?.() ?? isNamed(scene));
    const others = named || lens.zoom.factor >= NUMBERS_FROM_ZOOM ? byDegree.filter((i) => sizes[i] >= threshold) : [];
    const candidates = (focus.size ? [...focus] : others).filter(isDrawn);
    const rest = options.oneOfEach?.(candidates) ?? candidates;
    const first = found().filter(isDrawn);
    const more = named && !focus.size ? hollow : [];
    const name = (i) => more[i - scene.size]?.name ?? (first.includes(i) ? clipped(scene.labels[i], FOUND_LETTERS) : shortened(labels)[i]);
    if (circle) {
      const wanted = [...first, ...rest, ...others.filter(isDrawn)];
      return drawRingNames(pen, { circle, points, radii, focus, wanted: options.bare ? first : wanted, name }, theme);
    }
    const radius = (i) => radii[i] ?? more[i - scene.size].radius;
    const sparing = focus.size ? first.length > 0 && focus.size > FEW_NEIGHBOURS : scene.size > FEW_NODES;
    const all = { points: [...points, ...more.flatMap(({ point }) => point)], rest: [...rest, ...more.map((_, k) => scene.size + k)] };
    drawNames(pen, { name, radius, first, sparing, area, ...all }, theme);
  }

  function hover(x, y) {
    cell = view() === "matrix" ? cellAt(box, axis, axis, x, y) : null;
    node = view() === "matrix" ? (cell?.[0] ?? -1) : nearest(points, x, y, 14);
    if (!cell && node >= 0 && !isDrawn(node)) node = -1;
    options.onHover?.(node);
    if (cell) return entryTip(scene, ...cell, scene.weight(blend(), ...cell), (weight) => `${scene.quantity} ${weight}`);
    return node < 0 ? "" : `${scene.labels[node]}${presence.about(node)}\nmass ${percent(scene.mass[node])}${options.about?.(node) ?? ""}`;
  }

  const click = options.onClick && ((event) => options.onClick(node, event));
  const height = (wide) => Math.min(view() === "circle" && !options.bare && scene.size > FEW_NODES ? Math.max(tallest, LARGE_CIRCLE) : tallest, wide);
  let drawn = null;
  const draw = (...given) => {
    if (drawn !== view()) lens.zoom.reset();
    drawn = view();
    (drawn === "matrix" ? drawMatrix : drawPoints)(...given);
  };
  const stops = () => (view() === "matrix" ? cellStops(box, axis) : pointStops(points, isDrawn));
  const surface = stage.surface({ name: options.name ?? "network", height, draw, hover, click, lens, stops });
  const colours = !options.bare && nodeLegend(stage, [scene], () => view() !== "matrix");
  const bar = shownWhen(stage, () => view() === "matrix", scene.scale.bar(stage, scene.quantity));
  const notes = Object.fromEntries(["graph", "circle", "shape", "matrix"].map((name) => [name, legend(scene, name, options)]));
  const hidden = () => (showsEdges(view()) && !options.bare && stage.get("edge_threshold") ? ` Edges under ${percent(stage.get("edge_threshold"))} of the strongest are hidden.` : "");
  const absence = () => (view() === "matrix" ? presence.matrixNote(blend(), sideLabels()) : presence.graphNote(blend()));
  const note = live(stage, "div.note", () => `${notes[view()] ?? ""}${hidden()} ${absence()}`.trim());
  return h("div", {}, surface, bar, h("div.legends", {}, colours, options.legend), note);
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
  return heights.map((y) => (y - low) / (high - low || 1)).map(along(HEIGHT_RAMP));
}

function legend(scene, view, { bare, mass, behind }) {
  const shown = scene.edges.length / 2;
  const parts = [!bare && scene.purityNote, scene.note];
  if (showsEdges(view) && shown < scene.allEdges) parts.push(`Showing the ${shown.toLocaleString("en")} strongest of ${counted(scene.allEdges, "edge")}.`);
  if (showsEdges(view) && !bare) parts.unshift(`Node area is mass; edge width is weight${scene.scale.low < 0 ? ", pale blue if negative" : ""}.`);
  if (showsEdges(view) && scene.backbone && !bare) parts.push("Each node's strongest edges stand out.");
  if (view === "circle" && behind) parts.push("Unmatched nodes are not drawn.");
  if (view === "shape" && !bare) parts.unshift("Points placed so that their distances follow the matrix; area is mass.");
  if (view === "matrix" && mass) parts.unshift("Rows and columns are as wide as their mass.");
  return parts.filter(Boolean).join(" ");
}
