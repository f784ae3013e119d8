// The blow-up tab: both matrices, both blown up and aligned, and their difference.
import { Scale } from "./colours.js";
import { choice, counted, h, number, range } from "./dom.js";
import { Axis, MatrixImage, cellAt, markCells, square } from "./matrix.js";

const BRACKETS = 12;
const MOST_ARCS = 120; // beyond this many nodes they would merge into a black band

export function blowupTab(stage, pair, { selection }) {
  const { path, ends, index, names } = pair;
  const change = new Scale(pair.change);
  const entries = range(path.size);
  const copies = ends.map((end, side) => {
    const lists = range(end.size).map(() => []);
    for (const e of entries) lists[index[side][e]].push(e);
    return lists;
  });
  // The pointer is always known as blown-up rows and columns.
  const state = { cells: "equal", hovered: null };

  function panel(title, scene, blend, scale, side, blown) {
    const axes = { equal: new Axis(scene.size), mass: new Axis(scene.size, scene.mass) };
    const image = new MatrixImage();
    let box = null;
    const draw = (pen, wide, tall, theme) => {
      const axis = axes[state.cells];
      box = square(wide, tall, { left: BRACKETS, top: BRACKETS, right: 1, bottom: 1 });
      image.draw(pen, box, axis, scale, "", (i, columns, out) => scene.row(blend, i, columns, out));
      if (blown && side !== null) drawBrackets(pen, box, axis, copies[side], theme);
      const marked = state.hovered ?? [selection.read(), selection.read()];
      markCells(pen, box, [axis, axis], ...marked.map((list) => (blown ? list : [...new Set(list.map((e) => index[side][e]))])), theme);
    };
    const hover = (x, y) => {
      const cell = cellAt(box, axes[state.cells], axes[state.cells], x, y);
      state.hovered = cell && cell.map((i) => (blown ? [i] : copies[side][i]));
      if (!cell) return "";
      const line = (s, i, k) => `${names[s]}: ${ends[s].labels[i]} to ${ends[s].labels[k]} weighs ${number(ends[s].weight([1], i, k), 4)}`;
      if (!blown) return `${line(side, ...cell)}\ncopied to ${counted(state.hovered[0].length * state.hovered[1].length, "cell")}`;
      const origins = [0, 1].map((s) => line(s, index[s][cell[0]], index[s][cell[1]]));
      return `${origins.join("\n")}\ndifference ${number(path.weight([-1, 1], ...cell), 4)}`;
    };
    const click = (event) => selection.toggle(state.hovered?.[0] ?? [], event);
    const surface = stage.surface({ name: title, height: (wide) => Math.min(wide, 270), draw, hover, click });
    return h("div", {}, h("div.title", { title }, title), surface);
  }

  const original = (side) => panel(`${names[side]}: ${counted(ends[side].size, "node")}`, ends[side], [1], path.scale, side, false);
  const explanation =
    `Each node is copied once for each of its partners, so both networks get the same ${counted(path.size, "node")}. ` +
    "Brackets and arcs join the copies of one node. Point at a cell to see where it comes from.";
  return h(
    "div",
    {},
    h("div.row", {}, choice(stage, "Cell size", { equal: "Equal", mass: "By mass" }, () => state.cells, (value) => (state.cells = value))),
    h(
      "div.grid",
      {},
      original(0),
      original(1),
      h("div", {}, h("p.note", {}, `${explanation} ${path.note}`), path.scale.bar("weight"), change.bar("difference")),
      panel("Blown up", path, [1, 0], path.scale, 0, true),
      panel("Blown up and aligned", path, [0, 1], path.scale, 1, true),
      panel("Difference (tangent)", path, [-1, 1], change, null, true),
    ),
  );
}

/** Along the top and the left: a bracket over neighbouring copies, an arc between distant ones. */
function drawBrackets(pen, box, axis, copies, theme) {
  Object.assign(pen, { strokeStyle: theme.ink, lineWidth: axis.size > 80 ? 0.5 : 1 });
  const at = (place) => place * box.side;
  const marks = new Path2D();
  for (const list of copies.filter((each) => each.length > 1)) {
    const runs = [];
    for (const e of list) runs.at(-1)?.[1] === e ? runs.at(-1)[1]++ : runs.push([e, e + 1]);
    const spans = runs.map((run) => run.map((e) => at(axis.edges[e])));
    spans.forEach(([start, end], k) => {
      const inset = Math.min(1.5, (end - start) / 5);
      marks.moveTo(start + inset, -1);
      marks.lineTo(start + inset, -4);
      marks.lineTo(end - inset, -4);
      marks.lineTo(end - inset, -1);
      if (k === 0 || axis.size > MOST_ARCS) return;
      const [from, to] = [(spans[k - 1][0] + spans[k - 1][1]) / 2, (start + end) / 2];
      marks.moveTo(from, -4);
      marks.quadraticCurveTo((from + to) / 2, -4 - Math.min(15, 4 + (to - from) / 6), to, -4);
    });
  }
  for (const turn of [[1, 0, 0, 1], [0, 1, 1, 0]]) {
    pen.save();
    pen.transform(...turn, box.x, box.y);
    pen.stroke(marks);
    pen.restore();
  }
}
