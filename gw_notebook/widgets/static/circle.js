// Nodes round a circle, as in scenes/circle.py, with names that point outwards.
import { range } from "./dom.js";
import { ASIDE, BOW } from "./shared.js";

const [SMALLEST_TEXT, LARGEST_TEXT, LETTER_WIDTH, CLEARANCE] = [7, 11, 0.56, 5];

/** Clockwise from the top of the unit circle, by rank and then by row. */
export function ringPoints(rows, ranks) {
  const order = range(rows.length).sort((a, b) => (ranks ? ranks[a] - ranks[b] : 0) || rows[a] - rows[b]);
  const points = new Float64Array(2 * rows.length);
  order.forEach((i, place) => {
    const angle = (2 * Math.PI * (place + 0.5)) / rows.length;
    points.set([Math.sin(angle), Math.cos(angle)], 2 * i);
  });
  return points;
}

const textSize = (radius, nodes) => Math.min(LARGEST_TEXT, Math.max(SMALLEST_TEXT, (2 * Math.PI * radius) / nodes));

/** The room that these names need round a circle in a square of this side. */
export function ringMargin(names, side) {
  const letters = Math.max(0, ...names.map((name) => name.length));
  return Math.min(0.27 * side, 4 * CLEARANCE + letters * LETTER_WIDTH * textSize(side / 3, names.length));
}

/** The control point of an edge's curve. Longer edges pass nearer the centre. */
export function bowOf(circle, x, y, toX, toY) {
  const share = Math.max(0, 1 - Math.hypot(toX - x, toY - y) / (2 * circle.radius)) ** BOW;
  return [circle.x + share * ((x + toX) / 2 - circle.x), circle.y + share * ((y + toY) / 2 - circle.y)];
}

/** Write `name(i)` for the nodes in `wanted`, in that order, where there is room. */
export function drawRingNames(pen, { circle, points, radii, focus, wanted, name }, theme) {
  const reach = circle.radius + Math.max(...radii) + CLEARANCE;
  const room = circle.margin - (reach - circle.radius);
  const letters = Math.max(1, ...wanted.map((i) => name(i).length));
  const size = Math.max(SMALLEST_TEXT, Math.min(textSize(circle.radius, radii.length), room / letters / LETTER_WIDTH));
  const written = [];
  // Where not all names fit, those in front get the room.
  const isCrowded = focus.size > 0 && (2 * Math.PI * reach) / radii.length < 0.9 * size;
  const gap = (isCrowded ? 1.2 : 0.9) * size;
  for (const i of new Set(wanted)) {
    if (isCrowded && !focus.has(i)) continue;
    const [x, y] = [points[2 * i] - circle.x, points[2 * i + 1] - circle.y];
    if (written.some((other) => (Math.hypot(other.x - x, other.y - y) * reach) / circle.radius < gap)) continue;
    written.push({ x, y });
    pen.save();
    pen.translate(circle.x, circle.y);
    pen.rotate(Math.atan2(y, x) + (x < 0 ? Math.PI : 0));
    pen.font = pen.font.replace(/[\d.]+px/, `${size.toFixed(1)}px`);
    Object.assign(pen, { textAlign: x < 0 ? "right" : "left", fillStyle: theme.ink, globalAlpha: focus.size && !focus.has(i) ? 1.4 * ASIDE : 1 });
    pen.fillText(name(i), x < 0 ? -reach : reach, 0, Math.max(room, SMALLEST_TEXT * letters * 0.4));
    pen.restore();
  }
}
