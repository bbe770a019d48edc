import { ask, picture } from "./api.js";
import { contextOf, element, setText } from "./dom.js";

/** @typedef {import("./types.js").Scene} Scene */

/** Keyframes stay this many seconds apart. */
const LEAST_GAP = 0.02;

/** @param {number} seconds */
function clock(seconds) {
  const tenths = Math.round(seconds * 10);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
}

/** The strip of thumbnails, the playhead and the keyframes' markers. */
export class Timeline {
  #strip = element("strip", HTMLCanvasElement);
  #markers = element("markers", HTMLElement);
  /** @type {Scene | null} */
  #scene = null;
  #time = 0;
  #generation = 0;
  #actions;

  /** @param {{seek: (time: number) => void, moveKeyframe: (index: number, time: number) => void}} actions */
  constructor(actions) {
    this.#actions = actions;
    const strip = this.#strip;
    /** @param {number} time */
    const seek = (time) => actions.seek(Math.min(Math.max(time, 0), this.#scene?.duration ?? 0));
    strip.addEventListener("pointerdown", (event) => {
      strip.setPointerCapture(event.pointerId);
      seek(this.#timeAt(event));
    });
    strip.addEventListener("pointermove", (event) => strip.hasPointerCapture(event.pointerId) && seek(this.#timeAt(event)));
    Timeline.#onArrows(strip, (step) => seek(this.#time + step));
    window.addEventListener("resize", () => void this.#drawThumbnails());
  }

  /** The seconds across the strip: the scene's, and some room to drag the last keyframe into. */
  get #span() {
    return Math.max(this.#scene?.duration ?? 0, 1) * 1.08;
  }

  /** @param {MouseEvent} event */
  #timeAt(event) {
    const box = this.#strip.getBoundingClientRect();
    return Math.round(((event.clientX - box.left) / box.width) * this.#span * 100) / 100;
  }

  /**
   * @param {HTMLElement} target
   * @param {(seconds: number) => void} step
   */
  static #onArrows(target, step) {
    target.addEventListener("keydown", (event) => {
      if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
      event.stopPropagation();
      step((event.key === "ArrowLeft" ? -1 : 1) * (event.shiftKey ? 5 : 0.25));
    });
  }

  /** @param {Scene} scene */
  setScene(scene) {
    this.#scene = scene;
    const markers = this.#markers;
    while (markers.children.length > scene.keyframes.length) markers.lastElementChild?.remove();
    while (markers.children.length < scene.keyframes.length) markers.append(this.#marker(markers.children.length));
    scene.keyframes.forEach(({ time, zoom }, index) => {
      const marker = /** @type {HTMLElement} */ (markers.children[index]);
      marker.style.left = `${(100 * time) / this.#span}%`;
      marker.title = `Keyframe at ${clock(time)}, zoom ${zoom}`;
      marker.setAttribute("aria-label", marker.title);
    });
    this.#strip.setAttribute("aria-valuemax", String(scene.duration));
    void this.#drawThumbnails();
  }

  /**
   * @param {number} time
   * @param {number} selected The keyframe at that time, or -1.
   */
  setTime(time, selected) {
    this.#time = time;
    element("playhead", HTMLElement).style.left = `${(100 * time) / this.#span}%`;
    this.#strip.setAttribute("aria-valuenow", time.toFixed(2));
    setText("clock", `${clock(time)} / ${clock(this.#scene?.duration ?? 0)}`);
    [...this.#markers.children].forEach((marker, index) => marker.setAttribute("aria-pressed", String(index === selected)));
  }

  /** @param {number} index */
  #marker(index) {
    const marker = document.createElement("button");
    /** @param {number} at */
    const timeOf = (at) => this.#scene?.keyframes[at]?.time;
    /** @param {number} time */
    const allowed = (time) =>
      Math.min(Math.max(time, (timeOf(index - 1) ?? -LEAST_GAP) + LEAST_GAP), (timeOf(index + 1) ?? Infinity) - LEAST_GAP);
    let [grabbedAt, dragged] = [0, false];
    marker.addEventListener("pointerdown", (event) => {
      marker.setPointerCapture(event.pointerId);
      [grabbedAt, dragged] = [event.clientX, false];
    });
    marker.addEventListener("pointermove", (event) => {
      if (!marker.hasPointerCapture(event.pointerId)) return;
      dragged ||= Math.abs(event.clientX - grabbedAt) > 3;
      if (dragged) marker.style.left = `${(100 * allowed(this.#timeAt(event))) / this.#span}%`;
    });
    marker.addEventListener("click", (event) => {
      if (dragged) this.#actions.moveKeyframe(index, allowed(this.#timeAt(event)));
      else this.#actions.seek(timeOf(index) ?? 0);
      dragged = false;
    });
    Timeline.#onArrows(marker, (step) => this.#actions.moveKeyframe(index, allowed((timeOf(index) ?? 0) + step)));
    return marker;
  }

  async #drawThumbnails() {
    const generation = ++this.#generation;
    // The stage's picture comes first.
    await new Promise((resolve) => setTimeout(resolve, 250));
    const [scene, strip] = [this.#scene, this.#strip];
    if (!scene || generation !== this.#generation) return;
    const [across, height] = [Math.round(strip.clientWidth * devicePixelRatio), Math.round(strip.clientHeight * devicePixelRatio)];
    if (strip.width !== across || strip.height !== height) Object.assign(strip, { width: across, height });
    const used = Math.max(height * 1.6, (across * scene.duration) / this.#span);
    const count = Math.max(1, Math.round(used / (height * 1.6)));
    const width = Math.ceil(used / count);
    contextOf(strip).clearRect(used, 0, across, height);
    for (let i = 0; i < count && generation === this.#generation; i++) {
      const time = (scene.duration * (i + 0.5)) / count;
      /** @type {import("./types.js").Camera} */
      const { view } = await ask("camera", { time });
      const bitmap = await picture({ channel: "thumbnail", view, time, onPath: true, width, height, density: 2 });
      if (bitmap && generation === this.#generation) contextOf(strip).drawImage(bitmap, Math.round((i * used) / count), 0);
    }
  }
}
