// Nodes and edges.
import { largest, range } from "./dom.js";

const FADED = 0.13;

/** Maps points to the canvas so that every one of `clouds` fits. */
export function fitting(clouds, wide, tall, margin) {
  const [low, high] = [[Infinity, Infinity], [-Infinity, -Infinity]];
  for (const cloud of clouds) {
    cloud.forEach((value, i) => {
      low[i % 2] = Math.min(low[i % 2], value);
      high[i % 2] = Math.max(high[i % 2], value);
    });
  }
  const zooms = [wide, tall].map((room, d) => (room - 2 * margin) / (high[d] - low[d]));
  const zoom = Number.isFinite(Math.min(...zooms)) ? Math.min(...zooms) : 1;
  const place = (value, i) => (i % 2 ? tall / 2 : wide / 2) + (i % 2 ? -zoom : zoom) * (value - (low[i % 2] + high[i % 2]) / 2);
  return (points) => Float64Array.from(points, place);
}

export function nearest(points, x, y, reach) {
  let [best, least] = [-1, reach];
  for (let i = 0; i < (points?.length ?? 0) / 2; i++) {
    const gap = Math.hypot(points[2 * i] - x, points[2 * i + 1] - y);
    if (gap <= least) [best, least] = [i, gap];
  }
  return best;
}

export function disc(pen, x, y, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

export const biggestRadius = (scene, room, edges) => Math.min(11, Math.max(3, room / (edges ? 7 : 9) / Math.sqrt(scene.size)));

export function ring(pen, x, y, radius, theme) {
  pen.save();
  Object.assign(pen, { fillStyle: theme.paper, strokeStyle: theme.edge, lineWidth: 1 });
  disc(pen, x, y, radius);
  pen.fill();
  pen.stroke();
  pen.restore();
}

/**
 * Draw a scene at canvas `points`, with node areas `sizes`, from 0 to 1.
 * `unmatched` has the share of each node that is hollow.
 * `lit` nodes are ringed, and their edges stand out; `fill(i)` colours a node.
 */
export function drawNodes(pen, scene, { points, sizes, blend, edges, threshold, lit, fill, names, room, unmatched }, theme) {
  const biggest = biggestRadius(scene, room, edges);
  const radii = Array.from(sizes, (size) => Math.max(0.8, biggest * Math.sqrt(size)));
  const opacity = Array.from(sizes, (size) => (size < threshold ? FADED : 1));
  if (edges) drawEdges(pen, scene, points, blend, radii, opacity, lit, theme);
  Object.assign(pen, { strokeStyle: fill.outline ?? theme.paper, lineWidth: 0.7 });
  // Light copies go on top, so that none is hidden.
  scene.order ||= range(scene.size).sort((a, b) => scene.mass[b] - scene.mass[a]);
  for (const i of fill.order ?? scene.order) {
    Object.assign(pen, { globalAlpha: opacity[i], fillStyle: fill(i) });
    const out = unmatched?.[i] ?? 0;
    if (out) ring(pen, points[2 * i], points[2 * i + 1], radii[i], theme);
    if (out === 1) continue;
    disc(pen, points[2 * i], points[2 * i + 1], radii[i] * Math.sqrt(1 - out));
    pen.fill();
    if (fill.outline || (edges && biggest > 5)) pen.stroke();
  }
  Object.assign(pen, { globalAlpha: 1, strokeStyle: theme.mark, lineWidth: 2.5 });
  for (const i of lit) {
    disc(pen, points[2 * i], points[2 * i + 1], radii[i] + 3);
    pen.stroke();
  }
  if (names) drawNames(pen, names, points, radii, opacity, theme);
}

function drawEdges(pen, scene, points, blend, radii, opacity, lit, theme) {
  const count = scene.edges.length / 2;
  const thickest = Math.min(3.2, Math.max(1, 22 / Math.sqrt(count + 1)));
  const strongest = count < 200 ? 0.85 : 0.6;
  for (let e = 0; e < count; e++) {
    const [i, k] = [scene.edges[2 * e], scene.edges[2 * e + 1]];
    const weight = scene.weight(blend, i, k);
    const strength = scene.scale.strength(weight);
    if (strength < 0.01) continue;
    const attention = lit.size === 0 ? strongest : lit.has(i) || lit.has(k) ? 1 : 0.3 * strongest;
    pen.globalAlpha = attention * strength ** 0.4 * Math.min(opacity[i], opacity[k]);
    pen.strokeStyle = pen.fillStyle = weight < 0 ? theme.warm : theme.edge;
    pen.lineWidth = Math.max(0.45, thickest * strength);
    const [x, y, toX, toY] = [points[2 * i], points[2 * i + 1], points[2 * k], points[2 * k + 1]];
    const length = Math.hypot(toX - x, toY - y);
    if (length < 1) {
      disc(pen, x, y - 1.2 * radii[i], 0.9 * radii[i] + 1);
      pen.stroke();
      continue;
    }
    // Opposite arrows run side by side.
    const [dx, dy] = [(toX - x) / length, (toY - y) / length];
    const aside = scene.directed ? 0.7 * thickest : 0;
    const head = scene.directed ? Math.min(length / 3, (3 + 2.2 * thickest) * Math.sqrt(strength)) : 0;
    const [tipX, tipY] = [toX - dx * radii[k] - dy * aside, toY - dy * radii[k] + dx * aside];
    pen.beginPath();
    pen.moveTo(x - dy * aside, y + dx * aside);
    pen.lineTo(tipX - dx * head, tipY - dy * head);
    pen.stroke();
    if (head < 1.5) continue;
    pen.beginPath();
    pen.moveTo(tipX, tipY);
    pen.lineTo(tipX - head * (dx - 0.42 * dy), tipY - head * (dy + 0.42 * dx));
    pen.lineTo(tipX - head * (dx + 0.42 * dy), tipY - head * (dy - 0.42 * dx));
    pen.fill();
  }
}

function drawNames(pen, names, points, radii, opacity, theme) {
  Object.assign(pen, { fillStyle: theme.ink, strokeStyle: theme.paper, lineWidth: 3, textAlign: "center", lineJoin: "round" });
  const [taken, below] = [[], largest(radii) + 8];
  names.forEach((name, i) => {
    const text = name.length > 14 ? `${name.slice(0, 13)}…` : name;
    const [x, y, half] = [points[2 * i], points[2 * i + 1] + below, pen.measureText(text).width / 2];
    if (opacity[i] < 1 || taken.some(([u, v, w]) => Math.abs(u - x) < w + half && Math.abs(v - y) < 12)) return;
    taken.push([x, y, half]);
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  });
}
