import { Fields } from "./controls.js";
import { fill, make, makeButton } from "./dom.js";

/** @typedef {import("./types.js").Values} Values */

/**
 * An entry with one key changed. If its start passes its end, or its end its start, it keeps its length.
 * @param {Values} item
 * @param {string} key
 * @param {import("./types.js").Value} value
 * @returns {Values}
 */
function changed(item, key, value) {
  const next = { ...item, [key]: value };
  if (value !== null && (key === "from" || key === "to") && Number(next["from"]) >= Number(next["to"])) {
    const other = key === "from" ? "to" : "from";
    next[other] = Math.max(0, Number((Number(item[other]) + Number(value) - Number(item[key] ?? 0)).toFixed(3)));
  }
  return Object.fromEntries(Object.entries(next).filter(([, each]) => each !== null));
}

/** A list of maps, such as layers, whose entries can be changed, added, removed and put in order. */
export class ListEditor {
  #list = make("div");
  /** @type {Values[]} */
  #items = [];
  /** @type {Fields[]} */
  #fields = [];
  #add;
  #options;

  /**
   * @param {HTMLElement} parent
   * @param {{noun: string, schema: import("./types.js").Schema | undefined, fresh?: () => Values,
   *   change: import("./controls.js").Change, hidden?: (item: Values) => string[],
   *   custom?: Record<string, import("./controls.js").CustomControl | null>}} options
   */
  constructor(parent, options) {
    this.#options = options;
    this.#add = makeButton(`Add a ${options.noun}`, async () => {
      await this.#send([...this.#items, options.fresh?.() ?? {}]);
      const first = this.#list.lastElementChild?.querySelector("textarea, select");
      if (first instanceof HTMLElement) first.focus();
      if (first instanceof HTMLTextAreaElement) first.select();
    });
    this.#add.hidden = !options.fresh;
    parent.append(this.#list, this.#add);
  }

  /** @param {Values[]} items */
  show(items) {
    this.#items = items;
    fill(this.#list, items.length, (index) => this.#entry(index));
    items.forEach((item, index) => this.#fields[index]?.show(item, this.#options.hidden?.(item)));
    this.#add.disabled = items.length >= (this.#options.schema?.maxItems ?? Infinity);
  }

  /**
   * The next change builds on this one, even if it comes before the answer.
   * @param {Values[]} items
   * @param {string} [gesture]
   */
  async #send(items, gesture) {
    const before = this.#items;
    const reshaped = items.length !== before.length;
    if (reshaped) this.show(items);
    this.#items = items;
    try {
      await this.#options.change(items, gesture);
    } catch (error) {
      if (reshaped) this.show(before);
      this.#items = before;
      throw error;
    }
  }

  /** @param {number} index */
  #entry(index) {
    const { noun, schema, custom } = this.#options;
    const others = () => this.#items.filter((_, i) => i !== index);
    const raise = () => this.#send([...others().slice(0, index - 1), this.#items[index] ?? {}, ...others().slice(index - 1)]);
    const name = `${noun} ${index + 1}`;
    const head = make("div", { className: "row" }, make("span", { className: "gap quiet" }, name));
    if (index > 0) head.append(makeButton("↑", raise, `Move ${name} up`));
    head.append(makeButton("✕", () => this.#send(others()), `Remove ${name}`));
    const entry = make("div", { className: "item", role: "group", ariaLabel: name }, head);
    this.#fields[index] = new Fields(entry, schema?.items, (key, value, gesture) => this.#send(this.#items.map((item, i) => (i === index ? changed(item, key, value) : item)), gesture), custom);
    return entry;
  }
}
