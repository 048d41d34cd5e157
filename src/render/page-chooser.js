// A list of goals or of findings. It is one stop for Tab, and the arrow keys choose in it.
import { byId, element } from "./page-text.js";

// A browser takes seconds to lay out a list of tens of thousands.
const OPTIONS_AT_ONCE = 1000;

export class Chooser {
  /** @type {number[]} */
  numbers = [];
  /** @type {Map<number, HTMLElement>} */
  options = new Map();

  /**
   * @param {string} id
   * @param {(number: number) => Node} name
   * @param {(number: number) => [text: string, className: string]} detail
   * @param {(number: number) => void} choose
   */
  constructor(id, name, detail, choose) {
    this.list = byId(id);
    this.name = name;
    this.detail = detail;
    this.choose = choose;
    this.list.addEventListener("keydown", (event) => this.move(event));
    this.list.addEventListener("scroll", () => {
      const { scrollTop, scrollHeight, clientHeight } = this.list;
      if (scrollTop + 2 * clientHeight > scrollHeight) this.grow(this.options.size + OPTIONS_AT_ONCE);
    });
  }

  /** @param {number[]} numbers */
  show(numbers) {
    [this.numbers, this.options] = [numbers, new Map()];
    this.list.replaceChildren();
    this.grow(OPTIONS_AT_ONCE);
  }

  /** @param {number} length */
  grow(length) {
    for (const number of this.numbers.slice(this.options.size, length)) {
      const option = element("div", "", element("span", "", this.name(number)), element("small", ""));
      Object.assign(option, { role: "option", tabIndex: -1, ariaSelected: "false" });
      option.addEventListener("click", () => this.choose(number));
      this.options.set(number, option);
      this.describe(number);
      this.list.append(option);
    }
  }

  /** @param {number} number */
  describe(number) {
    const option = this.options.get(number);
    [option.lastChild.textContent, option.className] = this.detail(number);
  }

  refresh() {
    for (const number of this.options.keys()) this.describe(number);
  }

  /** @param {number} number */
  select(number) {
    this.grow(this.numbers.indexOf(number) + 1);
    const before = this.list.querySelector("[aria-selected=true]");
    if (before) Object.assign(before, { tabIndex: -1, ariaSelected: "false" });
    this.chosen = number;
    if (!this.options.has(number)) return;
    Object.assign(this.options.get(number), { tabIndex: 0, ariaSelected: "true" });
    this.options.get(number).scrollIntoView({ block: "nearest" });
  }

  /** @param {KeyboardEvent} event */
  move(event) {
    const [at, last] = [this.numbers.indexOf(this.chosen), this.numbers.length - 1];
    /** @type {Record<string, number>} */
    const targets = { ArrowDown: at + 1, ArrowUp: at - 1, PageDown: at + 10, PageUp: at - 10, Home: 0, End: last };
    if (!(event.key in targets)) return;
    event.preventDefault();
    const number = this.numbers[Math.max(0, Math.min(last, targets[event.key]))];
    this.choose(number);
    this.options.get(number).focus();
  }
}
