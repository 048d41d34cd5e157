// Runs inside a page, and measures what it shows. check_html.py works the page and judges.

/** @type {(selector: string) => HTMLElement[]} */
const shown = (selector) =>
  Array.from(document.querySelectorAll(selector), (it) => /** @type {HTMLElement} */ (it)).filter((it) =>
    it.checkVisibility(),
  );

/** The elements that have text of their own. */
const labels = () =>
  shown("body *").filter((it) => [...it.childNodes].some((node) => node instanceof Text && node.data.trim()));

/**
 * The size of its letters on the screen, after every transform around it.
 * @param {Element} label
 */
function renderedSize(label) {
  let size = parseFloat(getComputedStyle(label).fontSize);
  for (let it = label; it; it = it.parentElement) size *= new DOMMatrix(getComputedStyle(it).transform).a;
  return size;
}

/**
 * As WCAG 2 defines it.
 * @param {string} colour
 */
function luminance(colour) {
  const channels = colour.match(/[\d.]+/g).map((it) => Number(it) / 255);
  const [red, green, blue] = channels.map((it) => (it <= 0.04045 ? it / 12.92 : ((it + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** @param {Element} label */
function contrast(label) {
  let ground = label;
  while (getComputedStyle(ground).backgroundColor === "rgba(0, 0, 0, 0)") ground = ground.parentElement;
  const both = [getComputedStyle(label).color, getComputedStyle(ground).backgroundColor].map(luminance);
  return (Math.max(...both) + 0.05) / (Math.min(...both) + 0.05);
}

/** @type {(one: DOMRect, other: DOMRect) => boolean} */
const meet = (one, other) =>
  one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom;

Object.assign(window, {
  /** @type {(selector: string) => string[]} */
  texts: (selector) => shown(selector).map((it) => it.textContent),
  smallestLabel: () => Math.min(...labels().map(renderedSize)),
  leastContrast: () => Math.min(...labels().map(contrast)),
  overlappingBoxes: () => {
    const boxes = shown(".box").map((it) => it.getBoundingClientRect());
    return boxes.filter((box, i) => boxes.slice(0, i).some((other) => meet(box, other))).length;
  },
  /** Whether something has to be scrolled sideways that should wrap. */
  overflows: () => shown("html, #statements, [role=listbox]").some((it) => it.scrollWidth > it.clientWidth + 1),
  /** @type {(selector: string) => boolean} */
  isInGraphView: (selector) =>
    shown(selector).some((it) => meet(it.getBoundingClientRect(), shown("#viewport")[0].getBoundingClientRect())),
  /** @type {(selector: string, position: number) => number[]} */
  middleOf: (selector, position) => {
    const target = shown(selector).at(position);
    target.scrollIntoView({ block: "nearest" });
    const { left, top, width, height } = target.getBoundingClientRect();
    return [left + width / 2, top + height / 2];
  },
  /** @type {() => Promise<void>} */
  nextFrame: () => new Promise((done) => requestAnimationFrame(() => setTimeout(done))),
});
