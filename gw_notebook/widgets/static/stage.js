// One widget's link to its model, its frame loop, its theme and its canvases.
import { keyCursor } from "./cursor.js";
import { h } from "./dom.js";
import { keepingFocus } from "./keyboard.js";
import { Search } from "./search.js";
import { DARK, LIGHT } from "./shared.js";
import { zoomControls } from "./zoom.js";

const SYNC_MS = 80;
const TRAITS = [
  ...["t", "view", "threshold", "edge_threshold", "find", "selection", "sigmas", "between", "subnetwork", "color"],
  ...["_data", "_confidence", "_cloud", "_detail", "_trust", "_asked", "_progress", "_failure"],
];

export class Stage {
  constructor(model, root) {
    Object.assign(this, { model, root, tasks: new Set(), paints: new Set(), cleanups: [] });
    // While painting, pictures note in `offers` the traits that they follow; `afterwards` reads it.
    Object.assign(this, { offers: new Set(), afterwards: new Set(), search: new Search(this) });
    this.unsent = new Map();
    this.tip = root.appendChild(h("div.tip", { hidden: true, ariaLive: "polite" }));
    this.redraw = () => (this.request ||= requestAnimationFrame(() => this.frame()));
    for (const name of TRAITS) {
      model.on(`change:${name}`, this.redraw);
      this.cleanups.push(() => model.off(`change:${name}`, this.redraw));
    }
    // ipywidgets sends this when the kernel restarts. anywidget keeps it from marking the view.
    const disconnect = () => root.classList.add("gw-disconnected");
    model.on("comm_live_update", disconnect);
    this.cleanups.push(() => model.off("comm_live_update", disconnect));
    this.resizes = new ResizeObserver(this.redraw);
    this.resizes.observe(root);
    this.themes = new MutationObserver(this.redraw);
    this.themes.observe(document.body, { attributes: true });
    for (const query of ["(prefers-color-scheme: dark)", `(resolution: ${devicePixelRatio}dppx)`]) {
      const media = matchMedia(query);
      media.addEventListener("change", this.redraw);
      this.cleanups.push(() => media.removeEventListener("change", this.redraw));
    }
  }

  get(name) {
    return this.unsent.has(name) ? this.unsent.get(name) : this.model.get(name);
  }

  /** The picture follows at once; the kernel hears of it when it can. */
  set(name, value) {
    this.unsent.set(name, value);
    this.model.set(name, value);
    this.redraw();
    this.sync ||= setTimeout(() => this.send(), SYNC_MS);
  }

  send() {
    const changes = this.unsent;
    Object.assign(this, { sync: null, unsent: new Map() });
    // Meanwhile the kernel's echo of an earlier change may have put its value back in the model.
    for (const [name, value] of changes) this.model.set(name, value);
    this.model.save_changes();
  }

  onFrame(task, tasks = this.tasks) {
    tasks.add(task);
    this.onDispose(() => tasks.delete(task));
  }

  onDispose(undo) {
    this.owned?.push(undo);
  }

  /** Build elements whose frame tasks end together, when the returned `dispose` is called. */
  scoped(build) {
    const owned = (this.owned = []);
    const element = build();
    this.owned = null;
    return { element, dispose: () => owned.forEach((undo) => undo()) };
  }

  frame() {
    this.request = null;
    if (!this.root.isConnected) return; // it has no style then, and its return is a resize
    const style = getComputedStyle(this.root);
    const [, green] = style.color.match(/[\d.]+/g);
    const dark = green > 128; // light text means a dark page
    this.root.classList.toggle("gw-dark", dark);
    const colours = dark ? DARK : LIGHT;
    if (dark !== this.theme?.dark) {
      for (const [meaning, colour] of Object.entries(colours)) this.root.style.setProperty(`--gw-${meaning}`, colour);
    }
    this.theme = { ...colours, dark, ink: style.color, paper: style.backgroundColor, font: style.fontFamily };
    keepingFocus(this.root, () => {
      for (const task of this.tasks) task();
      this.offers.clear();
      for (const paint of this.paints) paint();
      for (const task of this.afterwards) task();
    });
  }

  showTip(text, event) {
    this.tip.hidden = !text;
    if (!text) return;
    const box = this.root.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, event.clientY - box.top];
    this.tip.textContent = text;
    this.tip.style.left = "0";
    const [width, height] = [this.tip.offsetWidth, this.tip.offsetHeight];
    this.tip.style.left = `${Math.max(0, x + width + 16 > box.width ? x - width - 12 : x + 14)}px`;
    this.tip.style.top = `${y + height + 16 > box.height ? y - height - 10 : y + 14}px`;
  }

  /**
   * A canvas as wide as its place. `hover(x, y)` returns the tip's text, and gets NaN when the
   * pointer leaves. With a `lens`, through which `draw` must look, it zooms and pans.
   * With `stops()`, and `steering` if there is no lens, keys work it too: see cursor.js.
   */
  surface({ name, height, draw, hover, click, lens, stops, steering = lens }) {
    const canvas = h("canvas", { role: "img", ariaLabel: name });
    const holder = h("div.surface", {}, canvas, lens && zoomControls(this, canvas, lens));
    const pen = canvas.getContext("2d");
    canvas.drawWith = (anyPen, wide = holder.clientWidth) => {
      anyPen.save();
      anyPen.font = `11px ${this.theme.font}`;
      anyPen.textBaseline = "middle";
      draw(anyPen, wide, Math.round(height(wide)), this.theme);
      anyPen.restore();
    };
    this.onFrame(() => {
      const wide = holder.clientWidth;
      if (!wide) return;
      const [tall, ratio] = [Math.round(height(wide)), devicePixelRatio];
      const [across, down] = [Math.round(wide * ratio), Math.round(tall * ratio)];
      holder.style.height = `${tall}px`;
      if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
      pen.setTransform(ratio, 0, 0, ratio, 0, 0);
      pen.clearRect(0, 0, wide + 1, tall + 1);
      canvas.drawWith(pen, wide);
    }, this.paints);
    if (hover) {
      canvas.onpointermove = (event) => (this.showTip(hover(event.offsetX, event.offsetY), event), this.redraw());
      canvas.onpointerleave = () => (hover(NaN, NaN), this.showTip(""), this.redraw());
    }
    if (click) canvas.onclick = (event) => (hover(event.offsetX, event.offsetY), click(event));
    if (stops) holder.append(keyCursor(this, canvas, { stops, hover, click, steering }));
    return holder;
  }

  /** Select these, or let go of them if they are selected. Shift adds to the selection. */
  toggle(numbers, event) {
    const now = this.get("selection");
    const held = numbers.length > 0 && numbers.every((n) => now.includes(n));
    const kept = event?.shiftKey ? now.filter((n) => !numbers.includes(n)) : [];
    this.set("selection", held ? kept : [...kept, ...numbers]);
  }

  close() {
    cancelAnimationFrame(this.request);
    clearTimeout(this.sync);
    this.resizes.disconnect();
    this.themes.disconnect();
    this.cleanups.forEach((undo) => undo());
    this.tasks.clear();
    this.paints.clear();
    this.root.remove();
  }
}
