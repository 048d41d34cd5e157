// A justification as a tree whose branches open and close.
import { byId, control, element, isMatch, wanted, wordsOf, written } from "./page-text.js";

/** @typedef {import("./page-text.js").Line} TreeLine */

// A branch is built when it is opened, and only this many lines open by themselves.
export const OPEN_AT_FIRST = 80;
export const OPEN_AT_MOST = 3000;
const DEEPEST = 200;

/**
 * The lines from which a match can be reached.
 * @param {TreeLine[]} lines
 */
function aboveMatches(lines) {
  const parents = lines.map(/** @returns {number[]} */ () => []);
  /** @type {Set<number>} */
  const found = new Set();
  lines.forEach(({ text, note, statement, children }, line) => {
    for (const child of children) parents[child].push(line);
    if ([text, note, statement].some(isMatch)) found.add(line);
  });
  for (const line of found) parents[line].forEach((parent) => found.add(parent));
  return found;
}

/**
 * @param {TreeLine[]} lines
 * @param {number} root
 * @param {number} room how many lines may open
 * @param {(line: number) => void} descend makes a line the root, as browsers cannot nest without end
 */
export function showTree(lines, root, room, descend) {
  const leading = wanted() && room > 0 ? aboveMatches(lines) : new Set();
  const seen = new Set();
  /** @type {(line: number, depth: number, mayOpen: boolean) => HTMLElement} */
  const branch = (line, depth, mayOpen) => {
    const { note, statement, role, children } = lines[line];
    const label = element("span", role, wordsOf(lines[line]));
    label.title = statement;
    const isRepeat = children.length > 0 && seen.has(line);
    const after = element("span", "note", written(isRepeat ? "justified above" : note, true));
    seen.add(line);
    if (children.length === 0) return element("div", "leaf", label, after);
    if (control("human").checked && !isRepeat) label.append(", because");
    const below = element("div", "");
    const details = element("details", "", element("summary", "", label, after), below);
    /** @param {boolean} opens */
    const grow = (opens) => {
      for (const child of children) below.append(branch(child, depth + 1, opens));
    };
    details.addEventListener("toggle", () => {
      if (!details.open || below.hasChildNodes()) return;
      if (depth >= DEEPEST) descend(line);
      else grow(false);
    });
    const fits = room > 0 || (leading.has(line) && room > -OPEN_AT_MOST);
    if (mayOpen && fits && !isRepeat && depth < DEEPEST) {
      room -= children.length;
      details.open = true;
      grow(true);
    }
    return details;
  };
  byId("tree").replaceChildren(branch(root, 0, true));
}
