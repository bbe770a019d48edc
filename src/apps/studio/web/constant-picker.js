import { picture } from "./api.js";
import { newGesture } from "./controls.js";
import { contextOf, element, onDrag, onKeys } from "./dom.js";
import { decades, moved, placement } from "./view.js";

/** @typedef {import("./types.js").View} View */

const WHOLE_SET = { re: "-0.4", im: "0", zoom: "1.3", rotation: 0 };
/** An arrow key moves the constant by this share of the picture. */
const STEP = 0.01;

/** A small picture of the set, on which a Julia set's constant is chosen. */
export class ConstantPicker {
  #canvas = element("constants", HTMLCanvasElement);
  /** @type {View} */
  #view = WHOLE_SET;
  /** @type {View} */
  #constant = WHOLE_SET;
  /** @type {ImageBitmap | null} */
  #bitmap = null;
  #formula = "";
  #gesture = "";
  #change;

  /** @param {import("./controls.js").Change} change */
  constructor(change) {
    this.#change = change;
    const canvas = this.#canvas;
    /** @param {MouseEvent} event */
    const offsetOf = (event) => {
      const box = canvas.getBoundingClientRect();
      return { x: (event.clientX - box.left - box.width / 2) / box.height, y: (event.clientY - box.top) / box.height - 0.5 };
    };
    onDrag(canvas, { move: (event) => this.#choose(offsetOf(event), (this.#gesture ||= newGesture())), end: () => (this.#gesture = "") });
    /** @type {(factor: number, about: import("./view.js").Offset) => void} */
    const zoom = (factor, about) => {
      const view = moved(this.#view, { factor, about }, false);
      this.#view = decades(view) > decades(WHOLE_SET) ? view : WHOLE_SET;
      void this.#fetch();
    };
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      zoom(event.deltaY < 0 ? 1.5 : 1 / 1.5, offsetOf(event));
    }, { passive: false });
    /** @type {(x: number, y: number) => () => void} */
    const nudge = (x, y) => () => this.#choose({ x: this.#offset.x + x * STEP, y: this.#offset.y + y * STEP });
    onKeys(canvas, {
      ArrowLeft: nudge(-1, 0), ArrowRight: nudge(1, 0), ArrowUp: nudge(0, -1), ArrowDown: nudge(0, 1),
      "+": () => zoom(2, this.#offset), "=": () => zoom(2, this.#offset), "-": () => zoom(0.5, this.#offset),
    });
  }

  get #offset() {
    return placement(this.#constant, this.#view, false).offset;
  }

  /** @param {import("./types.js").Values} fractal */
  show({ formula, power, constant }) {
    if (Array.isArray(constant) && !this.#gesture) this.#constant = { ...WHOLE_SET, re: String(constant[0]), im: String(constant[1]) };
    this.#draw();
    const subject = JSON.stringify([formula, power]);
    if (subject === this.#formula) return;
    [this.#formula, this.#view] = [subject, WHOLE_SET];
    void this.#fetch();
  }

  /**
   * @param {import("./view.js").Offset} offset
   * @param {string} [gesture]
   */
  #choose({ x, y }, gesture) {
    this.#constant = moved(this.#view, { drag: { x: -x, y: -y } }, false);
    this.#draw();
    void this.#change([this.#constant.re, this.#constant.im], gesture);
  }

  async #fetch() {
    this.#bitmap = (await picture({ channel: "constant", view: this.#view, width: this.#canvas.width, height: this.#canvas.height })) ?? this.#bitmap;
    this.#draw();
  }

  #draw() {
    const [context, { width, height }, { x, y }] = [contextOf(this.#canvas), this.#canvas, this.#offset];
    if (this.#bitmap) context.drawImage(this.#bitmap, 0, 0);
    for (const [strokeStyle, lineWidth] of [["#000", 4], ["#ffc43d", 2]]) {
      Object.assign(context, { strokeStyle, lineWidth }).beginPath();
      context.arc(width / 2 + x * height, (0.5 + y) * height, 5, 0, 2 * Math.PI);
      context.stroke();
    }
  }
}
