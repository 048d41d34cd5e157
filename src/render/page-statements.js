// The statements of the chosen explanation among those of the others, and which are ticked off.
import { byId, counted, element, fill, isMatch, withCommas, written } from "./page-text.js";

/** @typedef {import("./page-text.js").Goal} ListedGoal */
/** @typedef {import("./page-text.js").Finding} ListedFinding */

// With more explanations than this, a cell for each is too thin to see.
const MOST_CELLS = 16;
const ROWS_AT_ONCE = 300;

/**
 * The text of each statement that is ticked off, by its key. It holds for every goal of the page.
 * @type {Map<string, string>}
 */
export const tickedOff = new Map();

/** @type {WeakMap<ListedGoal, (string | null)[]>} */
const keys = new WeakMap();

/**
 * For each row, what tells its statement from all others on the page; `null` if it is no statement.
 * @param {ListedGoal} goal
 */
function keysOf(goal) {
  /** @type {(row: ListedGoal["rows"][0]) => string | null} */
  const key = ([texts, id]) => (id === null ? null : [id, ...texts.map((it) => goal.texts[it])].join("\n"));
  if (!keys.has(goal)) keys.set(goal, goal.rows.map(key));
  return keys.get(goal);
}

/**
 * Whether its findings are sets of statements, unlike proofs and answers.
 * @param {ListedGoal} goal
 */
export const hasStatements = (goal) => goal.rows.some(([, id]) => id !== null);

/**
 * The texts of a finding's statements that are ticked off.
 * @type {(goal: ListedGoal, finding: ListedFinding) => string[]}
 */
export const lostBy = (goal, finding) =>
  finding.rows.map((row) => tickedOff.get(keysOf(goal)[row])).filter((text) => text !== undefined);

/**
 * Which groups are open, so that choosing another explanation leaves them as they were.
 * @type {Record<string, boolean>}
 */
const isOpen = { own: true, shared: true, beside: true, others: true };

/**
 * What its statements are called. The summaries say so, as in "3 axioms".
 * @param {ListedGoal} goal
 */
const nounOf = ({ findings, texts }) =>
  findings.every((it) => /axioms?$/.test(texts[it.summary])) ? "axiom" : "statement";

/**
 * A finding's rows in the order in which its derivation uses them, so that a chain reads as one.
 * @type {(goal: ListedGoal, finding: ListedFinding) => number[]}
 */
function inOrderOfUse(goal, { rows, nodes }) {
  /** @type {Map<number, number>} */
  const firstUse = new Map();
  const [seen, pending] = [new Set(), nodes.length ? [0] : []];
  while (pending.length > 0) {
    const node = pending.pop();
    if (seen.has(node)) continue;
    seen.add(node);
    const statement = goal.steps[nodes[node][0]][0][3];
    if (!firstUse.has(statement)) firstUse.set(statement, firstUse.size);
    for (const child of nodes[node].slice(1).reverse()) pending.push(child);
  }
  /** @param {number} row */
  const position = (row) => firstUse.get(goal.rows[row][0][1]) ?? firstUse.size;
  return [...rows].sort((a, b) => position(a) - position(b));
}

/**
 * What the explanations have in common. A list that is cut says nothing of those that it lacks.
 * @type {(goal: ListedGoal, shared: number, differing: number) => string}
 */
function overlap(goal, shared, differing) {
  const [{ findings, complete }, noun] = [goal, nounOf(goal)];
  const all = `${withCommas(findings.length)}${complete ? "" : " listed"} explanations`;
  const doubt = complete || shared === 0 ? "" : " One that is not listed may do without those that they share.";
  return shared === 0
    ? `No ${noun} is in all ${all}. Together they have ${withCommas(differing)}.`
    : `The ${all} all share ${counted(shared, noun)}, and differ in ${withCommas(differing)}.${doubt}`;
}

/**
 * In how many of the explanations a statement is, and if they are few, in which.
 * @type {(users: number[], total: number) => HTMLElement}
 */
function shareOf(users, total) {
  const meter = element("span", "meter");
  const share = element("span", "share", meter, `${withCommas(users.length)} of ${withCommas(total)}`);
  if (total <= MOST_CELLS) {
    for (let number = 0; number < total; number++) meter.append(element("i", users.includes(number) ? "in" : ""));
    share.title = `In explanation ${users.map((number) => number + 1).join(", ")}`;
  } else {
    const [inside, outside] = [element("i", "in"), element("i", "")];
    [inside.style.flexGrow, outside.style.flexGrow] = [users.length, total - users.length].map(String);
    meter.append(inside, outside);
  }
  return share;
}

/**
 * @typedef {object} Actions
 * @property {() => void} ticked is called when a statement is ticked off or put back
 * @property {(statement: string) => void} pick shows a statement in the graph
 */

/**
 * @param {ListedGoal} goal
 * @param {number} row
 * @param {HTMLElement | null} share
 * @param {Partial<Actions>} actions
 */
function rowOf(goal, row, share, { ticked, pick }) {
  const [label, text, place] = goal.rows[row][0].map((it) => goal.texts[it]);
  const key = keysOf(goal)[row];
  const words = element(key && pick ? "button" : "span", "text", written(text));
  if (label) words.prepend(element("span", "label", written(label, true)), " ");
  // The folders are the same in most rows, and would take the room of the text.
  const where = element("span", "place", written(key ? place.split(/[/\\]/).at(-1) : place, true));
  where.title = place;
  const made = element("div", "row", words, element("span", "about", share ?? "", where));
  if (!key) return made;

  const box = Object.assign(element("input", ""), { type: "checkbox", value: key, ariaLabel: `Keep ${text}` });
  box.checked = !tickedOff.has(key);
  made.classList.toggle("off", !box.checked);
  box.addEventListener("change", () => {
    if (box.checked) tickedOff.delete(key);
    else tickedOff.set(key, text);
    ticked();
  });
  words.addEventListener("click", () => {
    if (!pick) return;
    byId("cited").querySelector(".picked")?.classList.remove("picked");
    made.classList.add("picked");
    pick(text);
  });
  made.prepend(box);
  return made;
}

/**
 * Its rows are made when it is opened, some hundreds at a time.
 * @param {string} name
 * @param {string} title
 * @param {string} noun
 * @param {number[]} rows
 * @param {(row: number) => HTMLElement} make
 * @param {boolean} hasMatch
 */
function groupOf(name, title, noun, rows, make, hasMatch) {
  const size = element("small", "", name === "beside" ? "" : counted(rows.length, noun));
  const summary = element("summary", "", `${title} `, size);
  const more = element("button", "");
  const group = element("details", name, summary, more);
  let shown = 0;
  const grow = () => {
    const made = rows.slice(shown, (shown += ROWS_AT_ONCE)).map(make);
    more.before(...made);
    more.hidden = shown >= rows.length;
    more.textContent = `Show more (${withCommas(Math.max(0, rows.length - shown))} left)`;
    return made[0];
  };
  more.addEventListener("click", () => grow().querySelector("input")?.focus());
  summary.addEventListener("click", () => {
    isOpen[name] = !group.open;
    if (shown === 0) grow();
  });
  group.open = isOpen[name] || hasMatch;
  if (group.open) grow();
  return group;
}

/**
 * @param {ListedGoal} goal
 * @param {ListedFinding} chosen
 * @param {Actions} actions
 */
export function showStatements(goal, chosen, actions) {
  const total = goal.findings.length;
  const users = goal.rows.map(/** @returns {number[]} */ () => []);
  goal.findings.forEach(({ rows }, number) => rows.forEach((row) => users[row].push(number)));
  const statements = [...goal.rows.keys()].filter((row) => keysOf(goal)[row]);
  const own = new Set(chosen.rows);
  /** @param {number} row */
  const isShared = (row) => users[row].length === total;
  const inChosen = inOrderOfUse(goal, chosen).filter((row) => keysOf(goal)[row]);
  // These keep their order whichever is chosen.
  const shared = inOrderOfUse(goal, goal.findings[0]).filter((row) => keysOf(goal)[row] && isShared(row));
  const others = statements.filter((row) => !own.has(row)).sort((a, b) => users[b].length - users[a].length);
  const beside = chosen.rows.filter((row) => !keysOf(goal)[row]);
  const isAmongOthers = total > 1 && statements.length > 0;
  const all = `all ${withCommas(total)}${goal.complete ? "" : " listed"}`;

  /** @type {[name: string, title: string, rows: number[]][]} */
  const groups = [
    ["own", "Where this one differs", inChosen.filter((row) => !isShared(row))],
    ["shared", isAmongOthers ? `Shared by ${all}` : "It rests on", shared],
    ["beside", statements.length ? "Taken for granted" : "Holds with it", beside],
    ["others", "Only in the others", others],
  ];
  /** @param {number} row */
  const make = (row) => {
    const share = keysOf(goal)[row] && !isShared(row) ? shareOf(users[row], total) : null;
    return rowOf(goal, row, share, own.has(row) && chosen.nodes.length ? actions : { ticked: actions.ticked });
  };
  /** @param {number} row */
  const isHit = (row) => goal.rows[row][0].some((it) => isMatch(goal.texts[it]));
  const filled = groups.filter(([, , rows]) => rows.length > 0);
  const noun = nounOf(goal);
  fill(byId("cited"), filled.map(([name, title, rows]) => groupOf(name, title, noun, rows, make, rows.some(isHit))));
  const sentences = [
    isAmongOthers ? overlap(goal, shared.length, statements.length - shared.length) : "",
    statements.length ? "Untick one to see what survives without it." : "",
  ];
  byId("overlap").textContent = sentences.join(" ").trim();
}

/** Brings the rows in line with `tickedOff`, and leaves the focus where it is. */
export function showTicks() {
  for (const box of byId("cited").querySelectorAll("input")) {
    box.checked = !tickedOff.has(box.value);
    box.parentElement.classList.toggle("off", !box.checked);
  }
}
