// Long names, cut so that they can still be told apart.

export const FOUND_LETTERS = 30;
const [MOST_LETTERS, FEWEST_LETTERS, FEWEST_SHARED] = [18, 6, 4];
const known = new WeakMap();

/** The name without its middle, if it is too long. A caption keeps its number and its purity. */
export function clipped(name, most = MOST_LETTERS) {
  const [letters, kept] = [[...name], name.match(/( \(\d{1,3}\))?( \d\d?%)?$/)[0].length];
  const room = Math.max(most - kept, FEWEST_LETTERS);
  const tail = kept + (room >> 1);
  return letters.length > room + kept ? [...letters.slice(0, room + kept - 1 - tail), "…", ...letters.slice(-tail)].join("") : name;
}

/** If any is too long, names lose the words that they all end with, then those that they begin with. */
export function shortened(names, most = MOST_LETTERS) {
  if (known.get(names)?.most !== most) {
    const tooLong = (list) => list.some((name) => name.length > most);
    let short = names;
    if (tooLong(short)) short = withoutSharedStart(short.map(reversed)).map(reversed);
    if (tooLong(short)) short = withoutSharedStart(short);
    known.set(names, { most, short: clippedApart(short, most) });
  }
  return known.get(names).short;
}

/** Different names that would read alike get more letters, up to twice as many. */
function clippedApart(names, most) {
  const texts = new Map(names.map((name) => [name, clipped(name, most)]));
  for (let wider = most + 1; wider <= 2 * most; wider++) {
    const uses = new Map();
    for (const text of texts.values()) uses.set(text, (uses.get(text) ?? 0) + 1);
    if (uses.size === texts.size) break;
    for (const [name, text] of texts) if (uses.get(text) > 1) texts.set(name, clipped(name, wider));
  }
  return names.map((name) => texts.get(name));
}

const reversed = (name) => [...name].reverse().join("");

function withoutSharedStart(names) {
  if (new Set(names).size < 2) return names;
  let shared = names[0];
  for (const name of names) while (!name.startsWith(shared)) shared = shared.slice(0, -1);
  // Half a number would read as another number.
  const { length } = shared.replace(/[\p{L}\p{N}\p{Cs}]+$/u, "");
  return length < FEWEST_SHARED ? names : names.map((name) => `…${name.slice(length)}`);
}
