// A loss curve, a list of distances, and a scatter of networks.
import { h, number, range } from "./dom.js";
import { disc, fitting, nearest } from "./graph.js";

const MOST_GLYPHS_DRAWN = 45;

export function lossCurve(stage, history) {
  const [high, low, last] = [history[0], history.at(-1), history.length - 1];
  let [points, hovered] = [[], -1];
  const draw = (pen, wide, tall, theme) => {
    const left = 10 + Math.max(...[high, low].map((value) => pen.measureText(number(value, 4)).width));
    const [right, top, bottom] = [wide - 12, 8, tall - 20];
    points = history.flatMap((loss, k) => [left + ((right - left) * k) / (last || 1), bottom - ((bottom - top) * (loss - low)) / (high - low || 1)]);
    Object.assign(pen, { fillStyle: theme.ink, textAlign: "right" });
    if (high > low) pen.fillText(number(high, 4), left - 8, top);
    pen.fillText(number(low, 4), left - 8, bottom);
    pen.textAlign = "center";
    for (const [text, x] of [["0", left], ["iteration", (left + right) / 2], [`${last || ""}`, right]]) pen.fillText(text, x, tall - 7);
    Object.assign(pen, { strokeStyle: theme.accent, fillStyle: theme.accent, lineWidth: 1.5 });
    pen.beginPath();
    history.forEach((_, k) => pen.lineTo(points[2 * k], points[2 * k + 1]));
    pen.stroke();
    history.forEach((_, k) => (disc(pen, points[2 * k], points[2 * k + 1], k === hovered ? 4 : 2), pen.fill()));
  };
  const hover = (x, y) => ((hovered = nearest(points, x, y, 40)) < 0 ? "" : `iteration ${hovered}\nloss ${number(history[hovered], 6)}`);
  return stage.surface({ name: "loss", height: () => 120, draw, hover });
}

/** Each input as a button with a bar; pressing it selects that input. */
export function distanceList(stage, { rows, total, farthest }) {
  const buttons = rows.map(([input, name, distance]) => {
    const meter = h("span.meter");
    meter.style.width = `${(100 * distance) / (farthest || 1)}%`;
    const cells = [h("span", {}, name), h("span", {}, meter), h("span", {}, number(distance))];
    return h("button", { type: "button", title: name, onclick: () => stage.toggle([input]) }, ...cells);
  });
  let marked = null;
  stage.onFrame(() => {
    if (marked === stage.get("selection")) return;
    marked = stage.get("selection");
    buttons.forEach((button, k) => button.setAttribute("aria-pressed", marked.includes(rows[k][0])));
  });
  const note = rows.length < total && h("div.note", {}, `Reduced: showing the ${rows.length} farthest of ${total}.`);
  return h("div", {}, h("div.list", {}, ...buttons), note);
}

/**
 * Networks as points, drawn as thumbnails where there is room. `columns()` gives x and y;
 * `marker()` a further point to cross.
 */
export function scatter(stage, items, { name, columns, onClick, marker, lit = () => [] }) {
  const count = items.numbers.length;
  let [points, hovered] = [null, -1];
  const draw = (pen, wide, tall, theme) => {
    const [xs, ys] = columns();
    const cloud = range(count).flatMap((i) => [xs[i], ys?.[i] ?? 0]);
    const place = fitting([cloud], wide, tall, 26);
    const [originX, originY] = place([0, 0]);
    points = place(cloud);
    Object.assign(pen, { strokeStyle: theme.ink, globalAlpha: 0.18 });
    pen.strokeRect(0.5, 0.5, wide - 1, tall - 1);
    if (marker) pen.stroke(new Path2D(`M0 ${originY}H${wide}M${originX} 0V${tall}`));
    pen.globalAlpha = 1;
    const chosen = stage.get("selection");
    for (const i of range(count)) {
      const [x, y, glyph] = [points[2 * i], points[2 * i + 1], count <= MOST_GLYPHS_DRAWN && items.glyphs[i]];
      if (glyph) drawGlyph(pen, glyph, x, y, 15, theme);
      else (pen.fillStyle = theme.accent), disc(pen, x, y, 3), pen.fill();
      if (!chosen.includes(items.numbers[i]) && !lit().includes(i)) continue;
      Object.assign(pen, { strokeStyle: theme.mark, lineWidth: 2.5 });
      disc(pen, x, y, glyph ? 21 : 7);
      pen.stroke();
    }
    if (marker) {
      const [x, y] = place(marker());
      Object.assign(pen, { strokeStyle: theme.warm, lineWidth: 2.5 });
      pen.stroke(new Path2D(`M${x - 7} ${y}h14M${x} ${y - 7}v14`));
    }
    if (items.glyphs[hovered]) {
      const x = Math.min(wide - 56, Math.max(56, points[2 * hovered]));
      const y = points[2 * hovered + 1] + (points[2 * hovered + 1] > 130 ? -72 : 100);
      Object.assign(pen, { fillStyle: theme.paper, strokeStyle: theme.mark, lineWidth: 1 });
      pen.fillRect(x - 54, y - 54, 108, 108);
      pen.strokeRect(x - 54, y - 54, 108, 108);
      drawGlyph(pen, items.glyphs[hovered], x, y, 48, theme);
    }
  };
  const hover = (x, y) => items.names[(hovered = nearest(points, x, y, 20))] ?? "";
  const click = () => onClick(hovered);
  return h("div", {}, stage.surface({ name, height: (wide) => Math.min(wide, 380), draw, hover, click }), h("div.note", {}, items.note));
}

function drawGlyph(pen, { cells, points, edges }, x, y, radius, theme) {
  Object.assign(pen, { fillStyle: theme.accent, strokeStyle: theme.edge, lineWidth: 0.8 });
  if (cells) {
    const side = Math.sqrt(cells.length);
    const step = (2 * radius) / side;
    cells.forEach((shade, at) => {
      pen.globalAlpha = 0.08 + (0.92 * shade) / 255;
      pen.fillRect(x - radius + (at % side) * step, y - radius + Math.floor(at / side) * step, step, step);
    });
    pen.globalAlpha = 1;
    return;
  }
  pen.globalAlpha = 0.08; // a backdrop, so that the nodes read as one network
  disc(pen, x, y, 1.25 * radius);
  pen.fill();
  pen.globalAlpha = 1;
  const spot = (i) => [x + (radius * points[2 * i]) / 127, y - (radius * points[2 * i + 1]) / 127];
  pen.beginPath();
  for (let e = 0; e < edges.length; e += 2) pen.moveTo(...spot(edges[e])), pen.lineTo(...spot(edges[e + 1]));
  pen.stroke();
  const dot = Math.max(0.8, radius / (points.length > 60 ? 32 : 11));
  for (const i of range(points.length / 2)) disc(pen, ...spot(i), dot), pen.fill();
}
