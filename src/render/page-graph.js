// One justification as boxes and curves. It is drawn when it is chosen.
import { layOut } from "./page-layout.js";
import { byId, element, fill, isMatch, withCommas, wordsOf, written } from "./page-text.js";
import { centreOn, frame } from "./page-viewport.js";

/** @typedef {import("./page-text.js").Line} GraphLine */
/**
 * @typedef {object} Drawn
 * @property {number} line
 * @property {number[]} children positions among the boxes
 * @property {number} [more] how many of its line's children have no box
 * @property {Drawn} [first] the box of the same line that has its premises, if that is another
 * @property {HTMLElement} [box]
 * @property {Element} [dot] its shape on the map
 * @property {number[]} [middle]
 */

// No more than this can be taken in, and laying them out is felt.
const MOST_BOXES = 300;
// Text wraps at this many pixels, unless one word is longer.
const USUAL_WIDTH = 190;

/** @type {Drawn[]} */
let drawn = [];
/** @type {GraphLine[]} */
let drawnLines = [];

/** @type {(tag: string, attributes: Record<string, string | number>) => Element} */
function svgElement(tag, attributes) {
  const made = document.createElementNS(byId("edges").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

/**
 * The top of a justification as a tree, breadth first. A line gets a box at each use and its premises
 * at the first, so that no edge runs behind a box, where it would seem to end.
 * @type {(lines: GraphLine[], root: number) => Drawn[]}
 */
function topOf(lines, root) {
  /** @type {Drawn[]} */
  const top = [{ line: root, children: [] }];
  /** @type {Map<number, Drawn>} */
  const firstUses = new Map();
  for (const parent of top) {
    const { children } = lines[parent.line];
    parent.first = firstUses.get(parent.line);
    if (parent.first || children.length === 0) continue;
    firstUses.set(parent.line, parent);
    const fitting = children.slice(0, MOST_BOXES - top.length);
    parent.children = fitting.map((line) => top.push({ line, children: [] }) - 1);
    parent.more = children.length - fitting.length;
  }
  return top;
}

/**
 * @param {Drawn} it
 * @param {((line: number) => void) | null} descend
 */
function boxOf({ line, more, first }, descend) {
  const { role, note, statement } = drawnLines[line];
  const box = element("div", `box ${role}`, element("span", "", wordsOf(drawnLines[line])));
  box.title = statement;
  /** @type {(text: string) => void} */
  const addNote = (text) => box.append(element("div", "", element("span", "note", written(text, true))));
  /** @type {(text: string, press: () => void) => void} */
  const addButton = (text, press) => box.append(Object.assign(element("button", "", text), { onclick: press }));
  // The colour says as much.
  if (!["", "axiom", "fact"].includes(note)) addNote(note);
  if (first) addButton("Go to its reasons", () => pick((it) => it === first));
  else if (more && descend) addButton("Go on from here", () => descend(line));
  else if (more) addNote(`${withCommas(more)} more are in the tree`);
  return box;
}

/**
 * Makes each box as narrow as its wrapped text. CSS would leave it as wide as the text may be.
 * Each loop only reads or only writes, so that the browser lays the boxes out once for it.
 * @param {HTMLElement[]} boxes
 */
function shrinkWrap(boxes) {
  // They are measured on the screen, so they must not be zoomed.
  byId("picture").style.transform = "";
  /** @param {HTMLElement} box */
  const textWidth = (box) => {
    const texts = [...box.querySelectorAll(":scope > :not(div), .note")];
    return Math.max(...texts.map((it) => it.getBoundingClientRect().width));
  };
  for (const least of [USUAL_WIDTH, 0]) {
    const widths = boxes.map((box) => Math.max(least, Math.ceil(textWidth(box))));
    boxes.forEach((box, position) => (box.style.width = `${widths[position]}px`));
  }
}

/**
 * Says whether it had room for all below the root.
 * @param {GraphLine[]} lines
 * @param {number} root
 * @param {(line: number) => void} descend makes a line the root
 */
export function showGraph(lines, root, descend) {
  [drawnLines, drawn] = [lines, topOf(lines, root)];
  drawn.forEach((it, position) => (it.box = boxOf(it, position > 0 ? descend : null)));
  fill(byId("boxes"), drawn.map((it) => it.box));
  shrinkWrap(drawn.map((it) => it.box));
  const sizes = drawn.map(({ box, children }) => ({ width: box.offsetWidth, height: box.offsetHeight, children }));
  const { places, width, height, gap } = layOut(sizes);

  const edges = drawn.flatMap((it, position) => {
    const [{ x, y }, size] = [places[position], sizes[position]];
    const left = x - size.width / 2;
    Object.assign(it.box.style, { left: `${left}px`, top: `${y}px` });
    it.middle = [x, y + size.height / 2];
    it.dot = svgElement("rect", { x: left, y, width: size.width, height: size.height, class: lines[it.line].role });
    return it.children.map((child) => {
      // An edge bends only in the gap between two layers, where no box is.
      const to = places[child];
      const bend = to.y - gap / 2;
      return `M${x} ${y + size.height}V${to.y - gap}C${x} ${bend} ${to.x} ${bend} ${to.x} ${to.y}`;
    });
  });
  byId("edges").replaceChildren(svgElement("path", { d: edges.join("") }));
  fill(byId("map-boxes"), drawn.map((it) => it.dot));
  frame(width, height);
  const match = drawn.find(({ line }) => isMatch(lines[line].text));
  const [x, y] = match?.middle ?? [places[0].x, 0];
  centreOn(x, y);
  return drawn.every((it) => !it.more);
}

/** @type {(name: string, has: (it: Drawn) => boolean) => void} */
function markBoxes(name, has) {
  for (const it of drawn) [it.box, it.dot].forEach((shape) => shape.classList.toggle(name, has(it)));
}

/**
 * Outlines some boxes, and pans to the first.
 * @param {(it: Drawn) => boolean} isPicked
 */
function pick(isPicked) {
  markBoxes("picked", isPicked);
  const first = drawn.find(isPicked);
  if (first) centreOn(first.middle[0], first.middle[1]);
}

/** @param {string} statement */
export const pickInGraph = (statement) => pick(({ line }) => drawnLines[line].statement === statement);

/**
 * Marks the boxes of statements that are ticked off, and all that rest on them.
 * @param {Set<string>} statements
 */
export function strikeInGraph(statements) {
  const parents = drawnLines.map(/** @returns {number[]} */ () => []);
  /** @type {Set<number>} */
  const undone = new Set();
  drawnLines.forEach(({ statement, children }, line) => {
    for (const child of children) parents[child].push(line);
    if (statements.has(statement)) undone.add(line);
  });
  markBoxes("off", ({ line }) => undone.has(line) && drawnLines[line].role === "stated");
  for (const line of undone) parents[line].forEach((parent) => undone.add(parent));
  markBoxes("undone", ({ line }) => undone.has(line));
}
