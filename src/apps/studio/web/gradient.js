import { isMap, liveControl, newGesture } from "./controls.js";
import { clamp, fill, make, makeButton, onDrag, onKeys } from "./dom.js";

/** @typedef {{at: number, colour: string}} Stop */
/** @typedef {import("./types.js").Value} Value */

/** More could not be told apart, so a longer palette is thinned when it is first changed. */
const MOST_STOPS = 32;

/**
 * @param {Value} value A name, or a list of colours, stops or bands.
 * @param {import("./types.js").Palette[]} palettes
 * @returns {Stop[]}
 */
function stopsOf(value, palettes) {
  const entries = Array.isArray(value) ? value : (palettes.find(({ name }) => name === value)?.colours ?? []);
  const maps = entries.map((entry) => (isMap(entry) ? entry : { colour: String(entry) }));
  const total = maps.reduce((sum, map) => sum + Number(map["width"] ?? 1), 0);
  let gone = 0;
  const stops = maps.map((map) => {
    const at = Number(map["at"] ?? gone / total);
    gone += Number(map["width"] ?? 1);
    return { at, colour: String(map["colour"]) };
  });
  return stops.filter((_, i) => i % Math.ceil(stops.length / MOST_STOPS) === 0);
}

/**
 * In order, with each end's neighbour from the turn beyond it.
 * @param {Stop[]} stops
 */
function ring(stops) {
  const sorted = [...stops].sort((a, b) => a.at - b.at);
  return [...sorted.slice(-1).map((stop) => ({ ...stop, at: stop.at - 1 })), ...sorted, ...sorted.slice(0, 1).map((stop) => ({ ...stop, at: stop.at + 1 }))];
}

/**
 * @param {Stop[]} stops
 * @param {number} at
 */
function colourAt(stops, at) {
  const all = ring(stops);
  const next = all.findIndex((stop) => stop.at > at);
  const [a = { at: 0, colour: "#000000" }, b = { ...a, at: 2 }] = [all[next - 1], all[next]];
  const share = (at - a.at) / (b.at - a.at);
  const levels = [1, 3, 5].map((i) => (1 - share) * parseInt(a.colour.slice(i, i + 2), 16) + share * parseInt(b.colour.slice(i, i + 2), 16));
  return `#${levels.map((level) => Math.round(level).toString(16).padStart(2, "0")).join("")}`;
}

/** A palette as a bar with a handle for each stop. */
export class Gradient {
  #bar = make("div", { className: "bar", title: "Click to add a stop" });
  #handles = make("div", { className: "stops" });
  #colour = liveControl(make("input", { type: "color", ariaLabel: "The stop's colour" }), (colour, gesture) => this.#edit({ colour }, gesture));
  #remove = makeButton("Remove", () => this.#removeStop());
  /** In the order of their handles, which a drag does not change. @type {Stop[]} */
  #stops = [];
  #chosen = 0;
  #sending = 0;
  #dragging = false;
  #palettes;
  #change;

  /**
   * @param {import("./types.js").Palette[]} palettes
   * @param {import("./controls.js").Change} change
   */
  constructor(palettes, change) {
    this.#palettes = palettes;
    this.#change = change;
    this.#bar.addEventListener("click", (event) => this.#addStop(this.#shareAt(event)));
    const add = makeButton("Add stop", () => {
      const at = this.#stops[this.#chosen]?.at ?? 0;
      this.#addStop(((at + (ring(this.#stops).find((stop) => stop.at > at)?.at ?? 1)) / 2) % 1);
    });
    this.element = make("div", { className: "gradient" }, this.#bar, this.#handles, make("div", { className: "row" }, this.#colour.element, add, this.#remove));
  }

  /** @param {Value} value */
  show(value) {
    const stops = stopsOf(value, this.#palettes);
    this.element.hidden = stops.length === 0;
    const same = JSON.stringify(ring(stops)) === JSON.stringify(ring(this.#stops));
    if (!same && !this.#dragging && this.#sending === 0) this.#stops = stops;
    this.#draw();
  }

  /** @param {MouseEvent} event */
  #shareAt(event) {
    const box = this.#bar.getBoundingClientRect();
    return (event.clientX - box.left) / box.width;
  }

  /** @param {number} share */
  #addStop(share) {
    if (this.#stops.length >= MOST_STOPS) return;
    this.#chosen = this.#stops.push({ at: 0, colour: colourAt(this.#stops, share) }) - 1;
    this.#edit({ at: share });
    this.#focusChosen();
  }

  #removeStop() {
    if (this.#stops.length <= 2) return;
    this.#stops.splice(this.#chosen, 1);
    this.#edit({});
    this.#focusChosen();
  }

  #focusChosen() {
    /** @type {HTMLElement | undefined} */ (this.#handles.children[this.#chosen])?.focus();
  }

  /**
   * @param {Partial<Stop>} change Of the chosen stop.
   * @param {string} [gesture]
   */
  #edit(change, gesture) {
    const changed = this.#stops.map((stop, i) => (i === this.#chosen ? { ...stop, ...change } : stop));
    this.#stops = changed.map(({ at, colour }) => ({ at: Number(clamp(at, 0, 0.999).toFixed(3)), colour }));
    this.#draw();
    this.#sending++;
    void this.#change(ring(this.#stops).slice(1, -1), gesture).finally(() => this.#sending--);
  }

  /** @param {number} index */
  #handle(index) {
    let gesture = "";
    const choose = () => {
      [this.#chosen, gesture] = [index, newGesture()];
      this.#draw();
    };
    const handle = make("button", { type: "button", onfocus: choose, onpointerdown: choose, ondblclick: () => this.#colour.element.click() });
    const move = (/** @type {PointerEvent} */ event) => {
      this.#dragging = true;
      this.#edit({ at: this.#shareAt(event) }, gesture);
    };
    onDrag(handle, { slack: 2, move, end: () => (this.#dragging = false) });
    /** @param {number} by */
    const nudge = (by) => () => this.#edit({ at: (this.#stops[index]?.at ?? 0) + by }, gesture);
    onKeys(handle, { ArrowLeft: nudge(-0.01), ArrowRight: nudge(0.01), Delete: () => this.#removeStop(), Backspace: () => this.#removeStop() });
    return handle;
  }

  #draw() {
    const stops = this.#stops;
    this.#chosen = clamp(this.#chosen, 0, Math.max(0, stops.length - 1));
    this.#bar.style.background = `linear-gradient(90deg in oklab, ${ring(stops).map(({ at, colour }) => `${colour} ${100 * at}%`).join()})`;
    fill(this.#handles, stops.length, (index) => this.#handle(index)).forEach((handle, i) => {
      const { at = 0, colour = "" } = stops[i] ?? {};
      Object.assign(handle.style, { left: `${100 * at}%`, background: colour });
      Object.assign(handle, { ariaLabel: `Stop at ${Math.round(100 * at)}%`, ariaPressed: String(i === this.#chosen) });
    });
    this.#colour.show(stops[this.#chosen]?.colour ?? "#000000");
    this.#remove.disabled = stops.length <= 2;
  }
}
