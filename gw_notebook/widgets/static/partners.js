// A one-to-one matching as a list: each pair, and then the nodes with no partner.
import { certainty } from "./colours.js";
import { counted, h, largest, markFound, number, percent, range } from "./dom.js";

export function partnerList(stage, { path, ends, index, names, distortion, unmatched }, state, { selection, sure, found }) {
  const worst = largest(distortion) || 1;
  const rows = range(path.size).map((e) => {
    const [meter, value] = [h("span.meter"), h("span")];
    const hover = (pairs) => () => ((state.hovered = pairs), stage.redraw());
    const events = { onclick: (event) => selection.toggle([e], event), onpointerenter: hover([e]), onpointerleave: hover([]) };
    const partners = ends.map((end, side) => h("span", {}, end.labels[index[side][e]]));
    return { meter, value, button: h("button", { type: "button", ...events }, ...partners, meter, value) };
  });
  markFound(stage, rows.map(({ button }) => button), found.entries);
  const caption = h("span");
  let [shown, chosen] = [undefined, null];
  stage.onFrame(() => {
    if (chosen !== `${selection.read()}`) {
      const selected = new Set(selection.read());
      chosen = `${selection.read()}`;
      rows.forEach(({ button }, e) => button.setAttribute("aria-pressed", selected.has(e)));
    }
    if (shown === sure()) return;
    shown = sure();
    caption.textContent = shown ? "confidence" : "share of the distortion";
    rows.forEach(({ meter, value }, e) => {
      meter.style.width = `${100 * (shown ? shown[e] : distortion[e] / worst)}%`;
      meter.style.background = shown ? certainty(shown[e]) : "";
      value.textContent = shown ? number(shown[e], 2) : percent(distortion[e]);
    });
  });
  const alone = ends.map((end, side) => end.labels.filter((_, i) => unmatched[side][i] === 1));
  return h(
    "div.partners",
    {},
    h("div.heading.title", {}, ...names.map((name) => h("span", {}, name)), caption),
    h("div.list", {}, ...rows.map(({ button }) => button)),
    ...alone.map((labels, side) => labels.length > 0 && h("div.list.note", {}, `${counted(labels.length, "unmatched node")} of ${names[side]}: ${labels.join(", ")}`)),
  );
}
