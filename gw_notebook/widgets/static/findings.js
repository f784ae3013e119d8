// A comparison of groups, or a regression: the networks, their change, and what is significant.
import { Scale } from "./colours.js";
import { cellStops } from "./cursor.js";
import { Scene } from "./data.js";
import { choice, counted, h, live, markFound, number, range, shownWhen, slider } from "./dom.js";
import { designOf, entryPlot, inputMap } from "./dots.js";
import { Axis, MatrixImage, cellAt, drawLabelled } from "./matrix.js";
import { liveLegend } from "./palette.js";
import { inside } from "./pen.js";
import { FADED_NAMES, entryTip } from "./presence.js";
import { MOST_MARKED_ENTRIES, VEIL } from "./shared.js";
import { header } from "./summaries.js";
import { cellsOf, listOf, verdictPanel } from "./verdict.js";
import { showsEdges, viewer } from "./viewer.js";
import { Lens } from "./zoom.js";

const TALLEST = 380;
const [SIGNIFICANT, IN_SUBNETWORK] = [1, 2]; // the bits of `marks`

/** A menu for one end of the slider. */
function groupMenu(stage, names, end) {
  const menu = h("select", { ariaLabel: end ? "to" : "from" }, ...names.map((name) => h("option", {}, name)));
  menu.onchange = () => stage.set("between", stage.get("between").with(end, menu.selectedIndex));
  stage.onFrame(() => (menu.selectedIndex = stage.get("between")[end]));
  return menu;
}

function sliderRow(stage, data) {
  const control = { name: "t", long: true, read: () => stage.get("t"), write: (t) => stage.set("t", t) };
  if (data.number) {
    const { low } = data.number.scale;
    // Rounded to 2012, the year 2011.5 would seem to lack the nodes that came in 2012.
    const digits = Math.min(15, 4 + Math.max(0, Math.floor(Math.log10(Math.abs(low) / data.span))));
    const format = (t) => number(low + t * data.span, digits);
    return h("div.row", {}, slider(stage, { ...control, caption: data.number.name, format }));
  }
  const [from, to] = [0, 1].map((end) => (data.stops.length > 2 ? groupMenu(stage, data.stops, end) : h("span.title", {}, data.stops[end])));
  return h("div.row", {}, "From", from, "to", to, slider(stage, { ...control, format: (t) => t.toFixed(2) }));
}

const significanceLegend = ({ stressed }, theme) => ({
  title: "significant edges",
  categories: stressed.map(({ name }) => name),
  colours: stressed.map(({ change }) => theme[change]),
  shape: "stroke",
});

/** The change as a matrix. `blend()` weighs the layers; `marked()` gives rows and columns; `subnetwork()` is lit. */
function changeMatrix(stage, data, scene, { blend, caption, marked, subnetwork }) {
  const [axis, image, scale] = [new Axis(scene.size), new MatrixImage(), new Scale(data.changeScale)];
  const isSignificant = (i, k) => (data.marks[i * scene.size + k] & SIGNIFICANT) > 0;
  const found = range(scene.size ** 2).filter((at) => data.marks[at] & SIGNIFICANT);
  // Subnetworks share no node, so an entry's row tells which it is in.
  const litColumns = (i) => (subnetwork()?.nodes.includes(i) ? range(scene.size).filter((k) => data.marks[i * scene.size + k] & IN_SUBNETWORK) : []);
  const ringed = found.length <= MOST_MARKED_ENTRIES ? found : [];
  const lens = new Lens();
  let [box, cell, which] = [null, null, found.length > MOST_MARKED_ENTRIES ? "significant" : "all"];

  function changeAt(shares, i, k) {
    if (data.untested?.[i * scene.size + k]) return NaN;
    // A slope holds for the whole of its entry's span.
    return data.number ? scene.sum(shares, i, k) : scene.weight(shares, i, k);
  }

  function writeRow(i, columns, out) {
    const shares = blend();
    for (let k = 0; k < out.length; k++) {
      const change = changeAt(shares, i, columns[k]);
      out[k] = which === "all" || isSignificant(i, columns[k]) || Number.isNaN(change) ? change : 0;
    }
  }

  function draw(pen, wide, tall, theme) {
    const paint = (within) => image.draw(pen, within, axis, scale.on(theme), `${which} ${blend()}`, writeRow);
    box = drawLabelled(pen, wide, tall, { lens, axis, labels: scene.labels, opacities: scene.presence.opacities, marked: cell?.map((i) => [i]) ?? marked(), paint }, theme);
    if (subnetwork()) inside(pen, box.frame, () => lightSubnetwork(pen, theme));
    inside(pen, box.frame, () => drawRings(pen, theme));
  }

  /** Veils the gaps between its entries, and outlines those if they are few. */
  function lightSubnetwork(pen, theme) {
    const [step, rows] = [box.side / scene.size, range(scene.size).map(litColumns)];
    const cells = (i, from, to) => [box.x + from * step, box.y + i * step, (to - from) * step, step];
    Object.assign(pen, { fillStyle: theme.paper, globalAlpha: VEIL }).beginPath();
    rows.forEach((columns, i) => {
      let from = 0;
      for (const to of [...columns, scene.size]) {
        if (to > from) pen.rect(...cells(i, from, to));
        from = to + 1;
      }
    });
    pen.fill();
    if (rows.flat().length > MOST_MARKED_ENTRIES) return;
    Object.assign(pen, { strokeStyle: theme.subnetwork, lineWidth: Math.min(2, step / 4), globalAlpha: 1 });
    rows.forEach((columns, i) => columns.forEach((k) => pen.strokeRect(...cells(i, k, k + 1))));
  }

  function drawRings(pen, theme) {
    const step = box.side / scene.size;
    const side = Math.max(step, 6);
    const corner = (index) => (index + 0.5) * step - side / 2;
    // Ink alone would be lost on the strongest cells.
    for (const [strokeStyle, lineWidth] of [[theme.paper, 3.2], [theme.ink, 1.2]]) {
      Object.assign(pen, { strokeStyle, lineWidth });
      for (const at of ringed) pen.strokeRect(box.x + corner(at % scene.size), box.y + corner(Math.floor(at / scene.size)), side, side);
    }
  }

  function hover(x, y) {
    cell = cellAt(box, axis, axis, x, y);
    if (!cell) return "";
    const verdict = isSignificant(...cell) ? "significant" : "not significant";
    return entryTip(scene, ...cell, changeAt(blend(), ...cell), (change) => `${change}, ${verdict}`);
  }

  const filter = choice(stage, "", { all: "All entries", significant: "Significant only" }, () => which, (value) => (which = value));
  const notes = [ringed.length && "Significant entries are boxed.", data.stops.length > 2 && "An entry's test is of all the groups at once."];
  if (data.untested || data.scene.presence?.lacking.some((layer) => layer.includes(1))) notes.push("Hatched: too few networks have the entry to tell.");
  if (scene.presence.shares) notes.push(FADED_NAMES);
  return h(
    "div",
    {},
    h("div.row", {}, live(stage, "span.title", caption), found.length > 0 && filter),
    stage.surface({ name: "change", height: (wide) => Math.min(wide, TALLEST), draw, hover, lens, stops: () => cellStops(box, axis) }),
    scale.bar(stage, `change in ${scene.quantity}`),
    live(stage, "div.note", () => [which === "significant" && "Only significant entries are shown.", ...notes].filter(Boolean).join(" ")),
  );
}

/** Entries or nodes by name. `chosen()` is the place of the pressed one. */
function table(stage, { rows, significant }, { noun, heading, chosen, choose, found }) {
  const buttons = rows.map((row, k) => h("button", { type: "button", title: row.name, onclick: () => (choose(k), stage.redraw()) }, ...cellsOf(row)));
  stage.onFrame(() => buttons.forEach((button, k) => button.setAttribute("aria-pressed", k === chosen())));
  markFound(stage, buttons, () => range(rows.length).filter((k) => found().some((node) => node === rows[k].row || node === rows[k].column)));
  const partly = significant > rows.length && `The first ${rows.length} of ${significant.toLocaleString("en")}.`;
  return listOf([noun, heading], buttons, significant ? partly : "None is significant. These come closest.");
}

function aboutEntry({ low, high, networks, absent }) {
  const interval = low === null || high === null ? "" : `95% interval, for this entry alone: ${number(low)} to ${number(high)}. `;
  const lacking = absent.filter(Boolean).length;
  const rest = lacking ? ` It is absent from ${counted(lacking, "network")}.` : "";
  return `${interval}Each dot is an aligned input's own value; the entry is in ${counted(networks, "network")}.${rest}`;
}

export function findingsPanel(stage, data) {
  const [scene, design] = [new Scene(data.scene), designOf(stage, data)];
  const { entries, nodes, inputs, stops } = data;
  let [listing, node] = ["entries", 0];

  const ends = () => (data.number ? [0, 1] : stage.get("between"));
  const mixOf = (first, second) => stops.map((_, k) => first * (k === ends()[0]) + second * (k === ends()[1]));
  const entryNumber = () => stage.get("selection")[0] ?? 0;
  const entry = () => entries.rows[entryNumber()];
  const drawn = (index) => [scene.nodes.indexOf(index)].filter((i) => i >= 0);
  const marked = () => {
    if (listing === "nodes") return [drawn(nodes.rows[node].row), drawn(nodes.rows[node].row)];
    return stage.get("selection").length ? [drawn(entry().row), drawn(entry().column)] : [[], []];
  };

  const subnetwork = () => data.subnetworks.rows[stage.get("subnetwork")];
  const sought = stage.search.add(scene);
  const found = () => sought().map((i) => scene.nodes[i]);
  const view = () => stage.get("view");
  const picture = viewer(stage, scene, {
    view,
    blend: () => mixOf(1 - stage.get("t"), stage.get("t")),
    lit: () => (view() === "matrix" ? [] : marked().flat()),
    found: sought,
    subnetwork,
    named: () => true, // the lists name nodes, be it only by their numbers
    legend: liveLegend(stage, () => showsEdges(view()) && scene.stressed.length > 0 && significanceLegend(scene, stage.theme)),
    tallest: TALLEST,
  });
  const change = changeMatrix(stage, data, scene, {
    blend: () => mixOf(-1 / data.span, 1 / data.span),
    caption: () => (data.number ? `Slope: ${data.changeName}` : `Difference: ${stops[ends()[1]]} − ${stops[ends()[0]]}`),
    marked: () => marked().map((own) => [...own, ...sought()]),
    subnetwork,
  });

  const captions = { entries: `Entries: ${entries.significant.toLocaleString("en")}`, nodes: `Nodes: ${nodes.significant}` };
  const heading = data.number ? "slope" : "difference";
  const lists = {
    entries: table(stage, entries, { noun: "entry", heading, found, chosen: entryNumber, choose: (k) => stage.set("selection", [k]) }),
    nodes: table(stage, nodes, { noun: "node", heading: "size", found, chosen: () => node, choose: (k) => (node = k) }),
  };
  const significant = h(
    "div.wide",
    {},
    h("div.row", {}, h("span.title", {}, "Significant"), choice(stage, "", captions, () => listing, (value) => (listing = value))),
    ...Object.entries(lists).map(([name, list]) => shownWhen(stage, () => listing === name, list)),
    shownWhen(stage, () => stops.length > 2, h("div.note", {}, "Here a difference is the highest group less the lowest.")),
  );
  const values = h(
    "div",
    {},
    h("div.row", {}, live(stage, "span.title", () => entry().name)),
    entryPlot(stage, inputs, design, () => Array.from(entry().values, (value, i) => (entry().absent[i] ? NaN : value)), scene.quantity),
    live(stage, "div.note", () => aboutEntry(entry())),
  );
  const map = h(
    "div",
    {},
    h("div.row", {}, h("span.title", {}, "The inputs")),
    inputMap(stage, inputs, design),
    design.legend,
  );
  return h(
    "div",
    {},
    verdictPanel(stage, data),
    header(stage, data.title, scene),
    h("div.columns", {}, h("div", {}, sliderRow(stage, data), picture, shownWhen(stage, () => showsEdges(view()), h("div.note", {}, data.stressedNote))), change),
    live(stage, "div.note", () => (subnetwork() ? `Lit up: ${subnetwork().about}` : "")),
    live(stage, "div.note", () => (showsEdges(view()) && subnetwork()?.litNote) || ""),
    h("div.columns", {}, significant, values, map),
    h("div.note", {}, data.method),
  );
}
