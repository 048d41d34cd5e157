// A goal's data, and its texts as elements. Users' text reaches the page only as text nodes.

/**
 * A goal as html.rs writes it. Each number that stands for a text is a position in `texts`.
 * @typedef {object} Goal
 * @property {number} heading
 * @property {number} closing
 * @property {boolean} complete whether the findings are all that the goal has
 * @property {Finding[]} findings
 * @property {[texts: number[], statement: number | null][]} rows the label, the text and the place
 * @property {[texts: number[], role: string][]} steps the atom, the sentence, the note and the statement
 * @property {string[]} texts
 */
/**
 * @typedef {object} Finding
 * @property {string} title
 * @property {number} summary
 * @property {number[]} rows positions in the goal's `rows`
 * @property {number[][]} nodes for each, its step and then its children; the root comes first
 */
/**
 * One node of a justification.
 * @typedef {object} Line
 * @property {string} text
 * @property {boolean} isSentence
 * @property {string} note
 * @property {string} statement the text of the statement that states or derives it
 * @property {string} role
 * @property {number[]} children
 */

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => document.getElementById(id);
/** @type {(id: string) => HTMLInputElement} */
export const control = (id) => document.querySelector(`#${id}`);
export const wanted = () => control("search").value.trim().toLowerCase();
/** @type {(text: string) => boolean} */
export const isMatch = (text) => wanted() !== "" && text.toLowerCase().includes(wanted());
/** @type {(number: number) => string} */
export const withCommas = (number) => number.toLocaleString("en");
/** @type {(number: number, noun: string) => string} */
export const counted = (number, noun) => `${withCommas(number)} ${noun}${number === 1 ? "" : "s"}`;

/** @type {(goal: Goal, finding: Finding) => Line[]} */
export function linesOf(goal, finding) {
  const isHuman = control("human").checked;
  return finding.nodes.map(([step, ...children]) => {
    const [texts, role] = goal.steps[step];
    const [atom, sentence, note, statement] = texts.map((it) => goal.texts[it]);
    const isSentence = isHuman && sentence !== atom;
    return { text: isHuman ? sentence : atom, isSentence, note, statement, role, children };
  });
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * Unlike `replaceChildren` with its arguments, this takes any number.
 * @param {Element} parent
 * @param {Iterable<Node>} children
 */
export function fill(parent, children) {
  parent.replaceChildren();
  for (const child of children) parent.append(child);
}

const AXIOM_WORDS =
  "SubClassOf|EquivalentTo|DisjointWith|DisjointUnionOf|SubPropertyOf|InverseOf|Domain|Range|Type|" +
  "SameAs|DifferentFrom|HasKey|[A-Z][A-Za-z]+:|:-";
// Quoted names and strings are matched first, so that no word inside one is taken for a keyword.
const TOKENS = new RegExp(
  String.raw`(?<quoted>(?<!\w)'(?:[^'\\]|\\.)*')|(?<string>"(?:[^"\\]|\\.)*")` +
    String.raw`|(?<=^|\s)(?<axiom>${AXIOM_WORDS})(?=\s)` +
    String.raw`|(?<=^|[\s(])(?<connective>and|or|(?<!\bis )not|o|inverse)(?=\s)` +
    String.raw`|(?<=\s)(?<restriction>(?:some|only|value|min|max|exactly)(?=\s)|Self\b)` +
    String.raw`|(?<=\w\(|\S,)(?<variable>[A-Z_?]\w*)(?=[,)])`,
  "g",
);

/**
 * The text with its keywords coloured, and with what the search asks for marked.
 * @param {string} text
 * @param {boolean} isProse whether `and` and `some` are plain English in it
 */
export function written(text, isProse = false) {
  /** @type {[from: number, to: number, kind: string][]} */
  const tokens = [];
  for (const { 0: word, index, groups } of text.matchAll(TOKENS)) {
    const kind = Object.keys(groups).find((name) => groups[name]);
    const isPlain = isProse && (kind !== "axiom" || word.endsWith(":"));
    if (!isPlain) tokens.push([index, index + word.length, kind]);
  }
  // A letter such as İ grows in lower case, and would shift the places after it.
  const lower = text.replace(/./gsu, (it) => (it.toLowerCase().length === it.length ? it.toLowerCase() : it));
  const from = isMatch(text) && lower.includes(wanted()) ? lower.indexOf(wanted()) : text.length;
  /** @type {(start: number, end: number) => DocumentFragment} */
  const coloured = (start, end) => {
    const pieces = document.createDocumentFragment();
    for (const [first, last, kind] of tokens.filter((it) => it[1] > start && it[0] < end)) {
      const word = text.slice(Math.max(first, start), Math.min(last, end));
      pieces.append(text.slice(start, Math.max(first, start)), element("span", kind, word));
      start = Math.min(last, end);
    }
    pieces.append(text.slice(start, end));
    return pieces;
  };
  const whole = coloured(0, from);
  if (from < text.length) {
    const to = from + wanted().length;
    whole.append(element("mark", "", coloured(from, to)), coloured(to, text.length));
  }
  return whole;
}

/** @type {(line: Line) => DocumentFragment} */
export const wordsOf = (line) => written(line.text, line.isSentence || line.role === "remark");
