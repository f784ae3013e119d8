// The geodesic tab: a slider that moves one network into the other.
import { h, live, number, range, slider } from "./dom.js";
import { isPartial, leftBehind } from "./unmatched.js";
import { thresholdSlider, viewChoice, viewer } from "./viewer.js";

const CROSSING_MS = 3000;
const PARTING = 0.15;

export function geodesicTab(stage, pair, { view, setView, selection }) {
  const { path, names, distance, ends, index } = pair;
  const t = () => stage.get("t");
  const frames = path.shapes?.length;
  const endNames = ends.map((end, side) => {
    const named = end.size <= 40 && end.labels.some((label, i) => label !== `${end.nodes[i]}`);
    return named && Array.from(index[side], (i) => end.labels[i]);
  });
  const matched = (side, i) => ends[side].mass[i] * (1 - pair.unmatched[side][i]);
  // Near an end, the copies of a node lie on each other, and are drawn as that whole node.
  const joined = (side, away, e) => Math.max(0, 1 - away / PARTING) * (matched(side, index[side][e]) - path.mass[e]);
  const heaviest = Math.max(ends[0].heaviest, ends[1].heaviest);
  const picture = viewer(stage, path, {
    name: "geodesic",
    view,
    blend: () => [1 - t(), t()],
    shapeBlend: () => range(frames).map((k) => Math.max(0, 1 - Math.abs(k - t() * (frames - 1)))),
    names: () => view() === "graph" && (t() < 0.02 ? endNames[0] : t() > 0.98 && endNames[1]),
    sizes: () => Array.from(path.mass, (mass, e) => (mass + joined(0, t(), e) + joined(1, 1 - t(), e)) / heaviest),
    behind: isPartial(pair) ? leftBehind(pair, t) : null,
    lit: selection.read,
    onClick: (i, event) => selection.toggle(i < 0 ? [] : [i], event),
  });
  const player = playButton(stage);
  const position = slider(stage, {
    caption: "t",
    name: "t",
    long: true,
    read: t,
    write: (value) => (player.pause(), stage.set("t", value)),
    format: (value) => value.toFixed(2),
  });
  const aboutNodes = isPartial(pair) ? "Hollow nodes are unmatched, and fade on the way." : "A node with several partners splits on the way.";
  const travelled = () => `travelled ${number(t() * distance)} of length ${number(distance)}`;
  return h(
    "div",
    {},
    h("div.row", {}, viewChoice(stage, path.views, view, setView), thresholdSlider(stage, path, view)),
    picture,
    h("div.row", {}, player, position, live(stage, "span.readout", travelled)),
    h("div.note", {}, `t = 0 is ${names[0]} and t = 1 is ${names[1]}. ${aboutNodes}`),
  );
}

/** Runs t to the far end and back until paused. */
export function playButton(stage) {
  let [last, heading] = [null, 1];
  const button = h("button.play", { type: "button" }, "Play");
  button.pause = () => ((last = null), (button.textContent = "Play"));
  button.onclick = () => {
    if (last !== null) return button.pause();
    [last, button.textContent] = [performance.now(), "Pause"];
    stage.redraw();
  };
  stage.onFrame(() => {
    if (last === null) return;
    if (!button.offsetParent) return button.pause();
    const now = performance.now();
    const next = stage.get("t") + (heading * Math.min(100, now - last)) / CROSSING_MS;
    if (next < 0 || next > 1) heading = -heading;
    last = now;
    stage.set("t", Math.min(1, Math.max(0, next)));
    stage.redraw();
  });
  return button;
}
