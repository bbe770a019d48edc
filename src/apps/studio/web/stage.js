import { picture } from "./api.js";
import { contextOf, element, pause } from "./dom.js";
import { placement, widened } from "./view.js";

/** @typedef {import("./types.js").View} View */
/** @typedef {{view: View, time: number, onPath: boolean}} Subject */

/** Each pass's share of the full resolution, and its samples across a pixel. */
const PASSES = [
  { share: 0.2, density: 1 },
  { share: 0.5, density: 1 },
  { share: 1, density: 1 },
  { share: 1, density: 2 },
];
const PLAYBACK = { share: 0.4, density: 1 };
/** While colours are being changed, the last pass would only be in the way. */
const REST_MS = 250;
const MOST_SIDE = 2560;
/** A coarse picture may take this long before a newer view cancels it. Otherwise a drag would cancel them all. */
const PATIENCE_MS = 150;

/** The picture. What was last drawn moves at once, and sharper pictures replace it as they come. */
export class Stage {
  canvas = element("stage", HTMLCanvasElement);
  /** The video's shape, which is marked on the picture. */
  frame = { width: 16, height: 9, flip: false };
  /** @type {Subject | null} */
  #subject = null;
  /** @type {{bitmap: ImageBitmap, view: View}[]} The last sharp picture, and a coarse one since. */
  #pictures = [];
  #outdated = false;
  /** What the server holds the samples of, at full size. */
  #sampled = "";
  #generation = 0;
  /** @type {Promise<unknown>} */
  #coarse = Promise.resolve();

  constructor() {
    new ResizeObserver(() => {
      const scale = Math.min(devicePixelRatio, MOST_SIDE / Math.max(this.canvas.clientWidth, this.canvas.clientHeight, 1));
      this.canvas.width = Math.max(1, Math.round(this.canvas.clientWidth * scale));
      this.canvas.height = Math.max(1, Math.round(this.canvas.clientHeight * scale));
      if (this.#subject) void this.show(this.#subject);
    }).observe(this.canvas);
  }

  /**
   * Older pictures may have other colours now, so they stay only until a new one comes.
   * @param {import("./types.js").Scene} scene
   */
  setScene(scene) {
    this.frame = scene;
    this.#outdated = true;
  }

  /** The video's short side as a share of the canvas's. */
  get fit() {
    const { width, height } = this.canvas;
    const scale = Math.min(width / this.frame.width, height / this.frame.height);
    return (scale * Math.min(this.frame.width, this.frame.height)) / Math.min(width, height);
  }

  /**
   * Where a pointer is, from the middle, in short sides of the video.
   * @param {MouseEvent} event
   */
  offsetOf(event) {
    const box = this.canvas.getBoundingClientRect();
    const side = Math.min(box.width, box.height) * this.fit;
    return { x: (event.clientX - box.left - box.width / 2) / side, y: (event.clientY - box.top - box.height / 2) / side };
  }

  /** @param {Subject} subject */
  async show(subject) {
    const generation = this.#begin(subject);
    await Promise.race([this.#coarse, pause(PATIENCE_MS)]);
    const { width, height } = this.canvas;
    const wanted = JSON.stringify([subject.view, width, height]);
    const passes = PASSES.slice(wanted === this.#sampled ? 2 : 0);
    for (const pass of passes) {
      if (passes.length < PASSES.length && pass !== passes[0]) await pause(REST_MS);
      if (generation !== this.#generation) return;
      const asked = performance.now();
      const fetching = this.#fetch(subject, pass);
      if (pass === passes[0]) this.#coarse = fetching.catch(() => null);
      const drawn = await fetching;
      // A change that was slow, such as a Julia set's constant, gets coarse pictures next time.
      if (pass === PASSES[2] && drawn) this.#sampled = passes.length === PASSES.length || performance.now() - asked < PATIENCE_MS ? wanted : "";
    }
    if (generation === this.#generation) this.canvas.setAttribute("aria-busy", "false");
  }

  /**
   * One quick picture, for playback.
   * @param {Subject} subject
   */
  glimpse(subject) {
    this.#begin(subject);
    this.#pictures = this.#pictures.slice(-1);
    return this.#fetch(subject, PLAYBACK);
  }

  /** @param {Subject} subject */
  #begin(subject) {
    this.#subject = subject;
    this.canvas.setAttribute("aria-busy", "true");
    this.#draw();
    return ++this.#generation;
  }

  /**
   * @param {Subject} subject
   * @param {{share: number, density: number}} pass
   */
  async #fetch(subject, pass) {
    const view = widened(subject.view, 1 / this.fit);
    /** @param {number} side */
    const scaled = (side) => Math.max(1, Math.ceil(side * pass.share));
    const size = { width: scaled(this.canvas.width), height: scaled(this.canvas.height) };
    const bitmap = await picture({ ...subject, ...size, channel: "stage", view, density: pass.density, writing: subject.onPath });
    if (!bitmap) return false;
    const kept = pass === PASSES[0] && !this.#outdated ? this.#pictures.slice(0, 1) : [];
    this.#outdated = false;
    for (const old of this.#pictures.slice(kept.length)) old.bitmap.close();
    this.#pictures = [...kept, { bitmap, view }];
    this.#draw();
    this.canvas.dispatchEvent(new Event("drawn"));
    return true;
  }

  #draw() {
    if (!this.#subject) return;
    const context = contextOf(this.canvas);
    const { width, height } = this.canvas;
    const side = Math.min(width, height);
    const view = widened(this.#subject.view, 1 / this.fit);
    context.resetTransform();
    context.clearRect(0, 0, width, height);
    const placed = this.#pictures
      .map(({ bitmap, view: pictured }) => ({ bitmap, ...placement(pictured, view, this.frame.flip) }))
      .map((each) => ({ ...each, pixel: (each.scale * side) / Math.min(each.bitmap.width, each.bitmap.height) }))
      .filter(({ offset, scale }) => scale > 1e-3 && scale < 1e3 && Math.hypot(offset.x, offset.y) < 1e4)
      .sort((a, b) => b.pixel - a.pixel);
    for (const { bitmap, offset, turn, pixel } of placed) {
      context.setTransform(1, 0, 0, 1, width / 2 + offset.x * side, height / 2 + offset.y * side);
      context.rotate((-turn * Math.PI) / 180);
      context.scale(pixel, pixel);
      context.drawImage(bitmap, -bitmap.width / 2, -bitmap.height / 2);
    }
    this.#shadeOutsideFrame(context);
  }

  /** @param {CanvasRenderingContext2D} context */
  #shadeOutsideFrame(context) {
    const { width, height } = this.canvas;
    const scale = Math.min(width / this.frame.width, height / this.frame.height);
    const [inside, tall] = [this.frame.width * scale, this.frame.height * scale];
    context.resetTransform();
    context.beginPath();
    context.rect(0, 0, width, height);
    context.rect((width - inside) / 2, (height - tall) / 2, inside, tall);
    context.fillStyle = "rgb(16 17 22 / 50%)";
    context.fill("evenodd");
  }
}
