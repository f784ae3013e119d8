// The cloud view: one shape, or two that turn together.
import { Camera, steer } from "./cloud-camera.js";
import { Cloud } from "./cloud-data.js";
import { Raster } from "./cloud-raster.js";
import { choice, counted, h, live, number, shownWhen, slider } from "./dom.js";
import { playButton } from "./geodesic.js";

const TALLEST = 480;
const MOST_RINGS = 200;
const ZOOM_STEP = 1.4;

/** The result's panel as it is or, if the result has a cloud, behind a tab beside that. */
export function withCloud(stage, data, panel) {
  if (!stage.get("_cloud")?.ends) return panel;
  for (const name of ["change:_cloud", "change:find"]) {
    stage.model.on(name, stage.redraw);
    stage.cleanups.push(() => stage.model.off(name, stage.redraw));
  }
  const showing = () => stage.get("view") === "cloud";
  let other = data.pair ? "coupling" : data.scene.suits;
  stage.onFrame(() => (other = showing() ? other : stage.get("view")));
  const tabs = choice(
    stage,
    "",
    { cloud: "Cloud", other: "Other views" },
    () => (showing() ? "cloud" : "other"),
    (tab) => stage.set("view", tab === "cloud" ? tab : other),
  );
  const title = shownWhen(stage, showing, h("span.title", {}, stage.get("_cloud").title));
  const [header, cloud] = [h("div.row.tabs", {}, tabs, title), shownWhen(stage, showing, cloudPanel(stage))];
  // A mean keeps its loss and its inputs in view: the cloud takes the place of its picture only.
  const place = data.kind === "mean" && panel.querySelector(".gw-wide");
  if (!place) return h("div", {}, header, cloud, shownWhen(stage, () => !showing(), panel));
  place.replaceChildren(cloud, shownWhen(stage, () => !showing(), h("div", {}, ...place.children)));
  shownWhen(stage, () => !showing(), panel.firstElementChild);
  return h("div", {}, header, panel);
}

function cloudPanel(stage) {
  const cloud = lastOf(() => stage.get("_cloud"), (packed) => (packed.ends ? new Cloud(packed) : cloud.last));
  const found = lastOf(() => stage.get("find") ?? "", (text) => cloud().named(text));
  const selected = lastOf(() => stage.get("selection"), (selection) => cloud().selected(selection));
  const { isPair, flat, names } = cloud();
  const camera = new Camera(cloud().reach(), flat);
  const shared = { cloud, camera, hovered: -1, marked: () => [...selected(), ...found()].slice(0, MOST_RINGS) };
  const t = () => stage.get("t");
  const moving = () => (t() === 0 ? names[0] : `${names[0]} on its way to ${names[1]}: t = ${t().toFixed(2)}`);
  const pictures = isPair
    ? [
        h("div", {}, live(stage, "div.title", moving), picture(stage, shared, "cloud", t)),
        h("div", {}, h("div.title", {}, names[1]), picture(stage, shared, "target cloud", () => 1)),
      ]
    : [picture(stage, shared, "cloud", () => 0)];
  const finding = () => (stage.get("find") ? `Found ${counted(found().length, isPair ? "pair" : "point")} among those shown.` : "");
  const steering = flat ? "Drag to move" : "Drag to turn, Shift+drag to move";
  return h(
    "div.cloud",
    {},
    h("div.columns", {}, ...pictures),
    h("div.row", {}, ...(isPair ? pathControls(stage) : []), zoomButtons(stage, camera)),
    legendRow(stage, cloud),
    live(stage, "div.note", () => `${finding()} ${cloud().note} ${steering}, Ctrl+wheel to zoom.`),
  );
}

/** A function that gives `compute(read())`, and computes it again only when what it reads changes. */
function lastOf(read, compute) {
  let input;
  return function value() {
    if (input !== read()) value.last = compute((input = read()));
    return value.last;
  };
}

function picture(stage, shared, name, time) {
  const { cloud, camera } = shared;
  const raster = new Raster(cloud().size);

  function draw(pen, wide, tall, theme) {
    raster.draw(pen, wide, tall, cloud(), time(), camera, stage.root.classList.contains("gw-dark"));
    const { nodes } = cloud().nearerEnd(time());
    const marked = [...shared.marked(), shared.hovered].filter((i) => nodes[i] >= 0);
    for (const place of raster.places(marked)) ring(pen, place, theme);
  }

  function hover(x, y) {
    shared.hovered = pointer.isDragging() ? -1 : raster.pointAt(x, y);
    return shared.hovered < 0 ? "" : cloud().about(shared.hovered);
  }

  function select(event) {
    const chosen = cloud().selects?.[raster.pointAt(event.offsetX, event.offsetY)];
    if (cloud().selects) stage.toggle(chosen >= 0 ? [chosen] : [], event);
  }

  const surface = stage.surface({ name, height: (wide) => Math.min(TALLEST, 0.9 * wide), draw, hover });
  const pointer = steer(stage, surface.querySelector("canvas"), camera, select);
  return surface;
}

function ring(pen, [x, y], theme) {
  pen.beginPath();
  pen.arc(x, y, 7, 0, 2 * Math.PI);
  for (const [strokeStyle, lineWidth] of [[theme.paper, 4.5], [theme.ink, 2]]) {
    Object.assign(pen, { strokeStyle, lineWidth });
    pen.stroke();
  }
}

function pathControls(stage) {
  const player = playButton(stage);
  const position = slider(stage, {
    caption: "t",
    name: "t of the cloud",
    long: true,
    read: () => stage.get("t"),
    write(value) {
      player.pause();
      stage.set("t", value);
    },
    format: (value) => value.toFixed(2),
  });
  return [player, position];
}

function zoomButtons(stage, camera) {
  function button(text, ariaLabel, act) {
    const element = h("button", { type: "button", ariaLabel, title: ariaLabel, onclick: act }, text);
    element.addEventListener("click", stage.redraw);
    return element;
  }
  return h(
    "div.choice",
    {},
    button("−", "Zoom out of the cloud", () => camera.zoomBy(1 / ZOOM_STEP)),
    button("+", "Zoom into the cloud", () => camera.zoomBy(ZOOM_STEP)),
    button("Reset", "Reset the cloud", () => camera.reset()),
  );
}

function legendRow(stage, cloud) {
  const row = h("div.row");
  stage.onFrame(lastOf(() => cloud().legend, (legend) => row.replaceChildren(...(legend ? legendParts(legend) : []))));
  return row;
}

function legendParts({ title, categories, colours, low, high }) {
  function swatch(background, width) {
    const element = h("span.cloud-swatch");
    Object.assign(element.style, { background, width });
    return element;
  }
  const ramp = () => h("span", {}, number(low), swatch(`linear-gradient(to right, ${colours})`, "120px"), number(high));
  const keys = categories.map((category, k) => h("span", {}, swatch(colours[k], "10px"), category));
  return [h("span.title", {}, title), ...(keys.length ? keys : [ramp()])];
}
