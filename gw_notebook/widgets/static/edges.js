// A scene's edges: which to draw, and how.
import { bowOf } from "./circle.js";
import { range } from "./dom.js";
import { disc } from "./pen.js";
import { ASIDE, CROWDED_EDGES, MAJOR, MINOR, THINNEST_LIT } from "./shared.js";

const [FAINTEST, MOST_TRACED, MOST_DASHED] = [0.01, 8, 300];
export const FATE_COLOURS = { stays: "neutral", goes: "fall", comes: "rise" };

/** The weight of an edge that is visible at this blend and threshold, and otherwise 0. */
export function visibleWeights(scene, blend, threshold, { low, high, power } = scene.scale) {
  const least = Math.max(threshold * (1 - 1e-6), FAINTEST ** (1 / power)) * Math.max(-low, high);
  return (i, k) => {
    const weight = scene.weight(blend, i, k);
    return Math.abs(weight) >= least ? weight : 0;
  };
}

/**
 * The neighbours of the found nodes, and the edges to draw. A few nodes get all their edges, also
 * those too weak for the scene to hold.
 */
export function surroundings(scene, found, weightOf) {
  const [neighbours, others, own, isFound] = [new Set(), [], [], new Set(found)];
  if (!found.length) return { neighbours, edges: scene.edges };
  for (let e = 0; e < scene.edges.length; e += 2) {
    const [i, k] = [scene.edges[e], scene.edges[e + 1]];
    (isFound.has(i) || isFound.has(k) ? own : others).push([i, k]);
  }
  const traced = (found.length <= MOST_TRACED ? allEdgesOf(scene, isFound) : own).filter(([i, k]) => weightOf(i, k));
  for (const [i, k] of traced) neighbours.add(i).add(k);
  return { neighbours, edges: [...others, ...traced].flat() };
}

function allEdgesOf(scene, nodes) {
  const edges = [];
  for (const i of nodes) {
    for (const k of range(scene.size).filter((other) => other >= i || !nodes.has(other))) {
      edges.push([i, k]);
      if (scene.directed && i !== k) edges.push([k, i]);
    }
  }
  return edges;
}

export function mostLinkedFirst(scene) {
  const degrees = new Uint32Array(scene.size);
  for (const node of scene.edges) degrees[node]++;
  return range(scene.size).sort((a, b) => degrees[b] - degrees[a]);
}

/** What becomes of an edge along a geodesic: it "stays", "goes" or "comes". */
export function fateOf(path, i, k) {
  const [before, after] = [path.weight([1, 0], i, k), path.weight([0, 1], i, k)];
  if (before && after) return "stays";
  return before ? "goes" : "comes";
}

/**
 * `look` is that of `drawNodes`. With `look.fates`, edges are coloured by what becomes of them.
 * The scene's `stressed` edges go on top, whatever the threshold, and `look.litEdges` glow under them.
 */
export function drawEdges(pen, scene, look, radii, opacity, theme) {
  const { points, edges, weightOf, lit, fates, area, circle, litEdges = [] } = look;
  const { crowd } = scene;
  const thickest = Math.min(3.2, Math.max(1, 22 / Math.sqrt(crowd + 1)) * look.growth);
  const strongest = crowd < CROWDED_EDGES ? 0.85 : 0.6;
  const major = look.focus.size ? 1 : MAJOR; // findings have no rival
  let inUse = null;
  for (let e = 0; e < edges.length; e += 2) {
    const [i, k] = [edges[e], edges[e + 1]];
    const weight = weightOf(i, k);
    const [x, y, toX, toY] = [points[2 * i], points[2 * i + 1], points[2 * k], points[2 * k + 1]];
    const outside = Math.max(x, toX) < 0 || Math.max(y, toY) < 0 || Math.min(x, toX) > area.wide || Math.min(y, toY) > area.tall;
    if (!weight || (outside && !circle)) continue;
    const [strength, isLit, fate] = [scene.scale.strength(weight), lit.has(i) || lit.has(k), fates ? fateOf(scene, i, k) : "stays"];
    const attention = lit.size === 0 ? strongest : isLit ? 1 : ASIDE * strongest;
    const rank = isLit || !scene.backbone ? 1 : scene.isInBackbone(i, k) ? major : MINOR;
    pen.globalAlpha = Math.min(1, rank * attention) * strength ** (isLit ? 0.2 : 0.4) * Math.min(opacity[i], opacity[k]);
    const colour = weight < 0 && fate === "stays" ? theme.negative : theme[FATE_COLOURS[fate]];
    if (colour !== inUse) pen.strokeStyle = pen.fillStyle = inUse = colour;
    pen.lineWidth = Math.max(isLit ? 0.8 : 0.45, thickest * strength) * Math.max(1, rank);
    if (fates && crowd <= MOST_DASHED) pen.setLineDash(fate === "goes" ? [5, 3] : []);
    drawEdge(i, k, (3 + 2.2 * thickest) * Math.sqrt(strength));
  }
  pen.setLineDash([]);
  Object.assign(pen, { strokeStyle: theme.subnetwork, fillStyle: theme.subnetwork, globalAlpha: 0.85 });
  const widest = glowWidth(litEdges.length / 2) * (circle ? 0.7 : 1);
  for (let e = 0; e < litEdges.length; e += 2) {
    const [i, k] = [litEdges[e], litEdges[e + 1]];
    if (scene.presence.isAbsent(look.blend, i, k)) continue;
    pen.lineWidth = widest * (THINNEST_LIT + (1 - THINNEST_LIT) * scene.scale.strength(scene.weight(look.blend, i, k)));
    drawEdge(i, k, 10);
  }
  for (const { change, edges: own } of scene.stressed) {
    pen.strokeStyle = pen.fillStyle = theme[change];
    for (let e = 0; e < own.length; e += 2) {
      const [i, k] = [own[e], own[e + 1]];
      if (scene.presence.isAbsent(look.blend, i, k)) continue;
      const strength = scene.scale.strength(scene.weight(look.blend, i, k));
      // One that weighs 0 here stays as a thin line, to show where it will be.
      Object.assign(pen, { lineWidth: 0.8 + 3.5 * strength, globalAlpha: Math.min(opacity[i], opacity[k]) * (0.55 + 0.45 * strength) });
      drawEdge(i, k, 5 + 7 * strength);
    }
  }

  function drawEdge(i, k, head) {
    const [x, y, toX, toY] = [points[2 * i], points[2 * i + 1], points[2 * k], points[2 * k + 1]];
    if (Math.hypot(toX - x, toY - y) < 1) {
      disc(pen, x, y - 1.2 * radii[i], 0.9 * radii[i] + 1);
      pen.stroke();
    } else if (circle) {
      drawCurve(pen, [x, y], bowOf(circle, x, y, toX, toY), [toX, toY], { head: scene.directed ? head : 0, short: radii[k] });
    } else {
      // Opposite arrows run side by side.
      drawArrow(pen, x, y, toX, toY, { head: scene.directed ? head : 0, short: radii[k], aside: scene.directed ? 0.7 * thickest : 0 });
    }
  }
}

/** A few lit edges are wider than a stressed one; many must not run together. */
const glowWidth = (count) => Math.min(10, Math.max(1, 28 / Math.sqrt(count)));

function drawArrow(pen, x, y, toX, toY, { head: longestHead, short, aside }) {
  const length = Math.hypot(toX - x, toY - y);
  const [dx, dy, head] = [(toX - x) / length, (toY - y) / length, Math.min(length / 3, longestHead)];
  const [tipX, tipY] = [toX - dx * short - dy * aside, toY - dy * short + dx * aside];
  pen.beginPath();
  pen.moveTo(x - dy * aside, y + dx * aside);
  pen.lineTo(tipX - dx * head, tipY - dy * head);
  pen.stroke();
  drawHead(pen, tipX, tipY, dx, dy, head);
}

function drawCurve(pen, from, via, to, { head, short }) {
  const length = Math.hypot(to[0] - via[0], to[1] - via[1]);
  const [dx, dy] = [(to[0] - via[0]) / length, (to[1] - via[1]) / length];
  pen.beginPath();
  pen.moveTo(...from);
  pen.quadraticCurveTo(...via, ...to);
  pen.stroke();
  drawHead(pen, to[0] - dx * short, to[1] - dy * short, dx, dy, Math.min(length / 2, head));
}

function drawHead(pen, tipX, tipY, dx, dy, head) {
  if (head < 1.5) return;
  pen.beginPath();
  pen.moveTo(tipX, tipY);
  pen.lineTo(tipX - head * (dx - 0.42 * dy), tipY - head * (dy + 0.42 * dx));
  pen.lineTo(tipX - head * (dx + 0.42 * dy), tipY - head * (dy - 0.42 * dx));
  pen.fill();
}
