import { ask, picture, report } from "./api.js";
import { clamp, contextOf, element, fill, make, onClicks, onDrag, onKeys, pause, setText, showIf } from "./dom.js";
import { keyframeAt, snapped } from "./placing.js";
import { clock, drawTracks } from "./tracks.js";

/** @typedef {import("./tracks.js").Span} Span */

/** Keyframes stay this many seconds apart. */
const LEAST_GAP = 0.02;
const LEAST_SPAN = 1;
/** In CSS pixels: the room before time 0, the thumbnails' height, and how far a beat pulls. */
const [MARGIN, THUMBNAILS, PULL] = [14, 42, 10];

/** The thumbnails, the tracks, the playhead and the keyframes' markers. */
export class Timeline {
  #strip = element("strip", HTMLCanvasElement);
  #markers = element("markers", HTMLElement);
  #snap = element("snap", HTMLInputElement);
  /** Null while the whole film shows. @type {Span | null} */
  #zoomed = null;
  /** Where a new keyframe would go. @type {number | undefined} */
  #ghost;
  /** @type {{tracks: import("./types.js").Tracks, covered: Span} | null} */
  #data = null;
  /** @type {{bitmap: ImageBitmap, from: number, to: number}[]} */
  #thumbnails = [];
  #generation = 0;
  #drawn = "";
  /** Until a move is answered, a marker may stand for another keyframe than it will afterwards. */
  #moving = false;
  #editor;

  /** @param {import("./editor.js").Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    /** @param {number} time */
    const seek = (time) => void editor.seek(clamp(time, 0, editor.state.scene.duration));
    onDrag(this.#strip, { move: (event) => seek(this.#pulled(this.#timeAt(event))) });
    /** After a click on it, these keys are still the picture's. @param {number} factor */
    const zoomKey = (factor) => () => !this.#strip.dataset["clicked"] && this.#zoom(factor, editor.time);
    this.#strip.addEventListener("pointerdown", () => (this.#strip.dataset["clicked"] = "yes"));
    this.#strip.addEventListener("blur", () => delete this.#strip.dataset["clicked"]);
    onKeys(this.#strip, { ...this.#arrows(() => editor.time, seek), "+": zoomKey(2), "=": zoomKey(2), "-": zoomKey(0.5), Home: () => seek(0), End: () => seek(Infinity) });
    onClicks({ closer: () => this.#zoom(2, editor.time), wider: () => this.#zoom(0.5, editor.time) });
    element("timeline", HTMLElement).addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    // What was typed belongs to the time at which it was typed.
    element("timeline", HTMLElement).addEventListener("pointerdown", () => document.activeElement instanceof HTMLElement && document.activeElement.matches("input, textarea") && document.activeElement.blur(), { capture: true });
    this.#snap.addEventListener("change", () => this.#shareBeats());
    new ResizeObserver(() => this.refresh()).observe(this.#strip);
  }

  /** The film, and some room to drag the last keyframe into. */
  get #whole() {
    return Math.max(this.#editor.state.scene.duration, this.#ghost ?? 0, LEAST_SPAN) * 1.08;
  }

  /** @returns {Span} */
  get #shown() {
    const { from, to } = this.#zoomed ?? { from: 0, to: this.#whole };
    return { from: from - ((to - from) * MARGIN) / Math.max(this.#strip.clientWidth, 100), to };
  }

  /** @param {MouseEvent} event */
  #timeAt(event) {
    const [box, { from, to }] = [this.#strip.getBoundingClientRect(), this.#shown];
    return Math.max(0, Math.round((from + ((event.clientX - box.left) / box.width) * (to - from)) * 100) / 100);
  }

  /** @param {number} time */
  #pulled(time) {
    const { from, to } = this.#shown;
    return snapped(time, { beats: this.#editor.beats, keyframes: [], within: ((to - from) * PULL) / this.#strip.clientWidth });
  }

  /**
   * @param {HTMLElement} target
   * @param {number} time
   */
  #place(target, time) {
    const { from, to } = this.#shown;
    target.style.left = `${clamp((100 * (time - from)) / (to - from), -50, 150)}%`;
  }

  /**
   * @param {() => number} now
   * @param {(time: number) => void} go
   */
  #arrows(now, go) {
    /** @type {(direction: number) => (event: KeyboardEvent) => void} */
    const step = (direction) => (event) => {
      const beat = this.#editor.beats.filter((time) => (time - now()) * direction > LEAST_GAP).at(direction > 0 ? 0 : -1);
      go(Math.max(0, event.shiftKey ? now() + 5 * direction : (beat ?? now() + direction / 4)));
    };
    return { ArrowLeft: step(-1), ArrowRight: step(1) };
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    event.preventDefault();
    const across = event.shiftKey ? event.deltaX || event.deltaY : Math.abs(event.deltaX) > Math.abs(event.deltaY) ? event.deltaX : 0;
    if (across === 0) return this.#zoom(1.3 ** clamp(-event.deltaY / (event.deltaMode === 0 ? 100 : 3), -4, 4), this.#timeAt(event));
    if (!this.#zoomed) return;
    const length = this.#zoomed.to - this.#zoomed.from;
    this.#show(this.#zoomed.from + (across * length) / this.#strip.clientWidth, length);
  }

  /**
   * @param {number} factor
   * @param {number} about
   */
  #zoom(factor, about) {
    const { from, to } = this.#zoomed ?? { from: 0, to: this.#whole };
    const length = Math.max(LEAST_SPAN, (to - from) / factor);
    this.#show(about - ((about - from) * length) / (to - from), length);
  }

  /**
   * @param {number} start
   * @param {number} length
   */
  #show(start, length) {
    const from = clamp(start, 0, this.#whole - length);
    this.#zoomed = length < this.#whole * 0.999 ? { from, to: from + length } : null;
    this.#layOut();
  }

  /** After a change of the scene. */
  refresh() {
    this.#drawn = "";
    if (this.#zoomed) this.#show(this.#zoomed.from, this.#zoomed.to - this.#zoomed.from);
    this.#layOut();
  }

  /** After a change of the time, which is kept in sight. */
  follow() {
    const [{ time }, zoomed] = [this.#editor, this.#zoomed];
    if (zoomed && (time < zoomed.from || time > zoomed.to)) this.#show(time - (zoomed.to - zoomed.from) / 10, zoomed.to - zoomed.from);
    this.#layOut();
  }

  /** @param {number | undefined} time */
  setGhost(time) {
    this.#ghost = time;
    this.#layOut();
  }

  #layOut() {
    const { time, selected, playing, seconds, state: { scene } } = this.#editor;
    fill(this.#markers, scene.keyframes.length, (index) => this.#marker(index)).forEach((marker, index) => {
      const key = scene.keyframes[index];
      if (!key || marker.dataset["dragged"]) return;
      this.#place(marker, key.time);
      marker.ariaLabel = marker.title = `Keyframe at ${clock(key.time)}, zoom ${key.zoom}`;
      marker.dataset["landmark"] = key.landmark;
      marker.ariaPressed = String(index === selected);
    });
    this.#place(element("playhead", HTMLElement), time);
    this.#place(element("ghost", HTMLElement), this.#ghost ?? 0);
    showIf("ghost", this.#ghost !== undefined);
    Object.assign(this.#strip, { ariaValueNow: time.toFixed(2), ariaValueMax: String(scene.duration) });
    setText("clock", `${scene.shots.length > 0 ? `Shot ${scene.shot + 1}, ` : ""}${clock(playing ? seconds : time)} / ${clock(scene.length)}`);
    const shown = JSON.stringify(this.#shown);
    if (shown === this.#drawn) return;
    this.#drawn = shown;
    this.#paint();
    void this.#fetch();
  }

  /** @param {number} index */
  #marker(index) {
    const [marker, editor] = [make("button"), this.#editor];
    const now = () => editor.state.scene.keyframes[index]?.time ?? 0;
    let target = 0;
    onDrag(marker, {
      slack: 3,
      move: (event) => {
        marker.dataset["dragged"] = "yes";
        this.#place(marker, (target = this.#pulled(this.#timeAt(event))));
      },
      end: (moved) => void (moved ? this.#move(index, target).finally(() => delete marker.dataset["dragged"] && this.#layOut()) : editor.seek(now())),
    });
    onKeys(marker, { ...this.#arrows(now, (time) => void (this.#moving || this.#move(index, time))), Enter: () => editor.seek(now()) });
    return marker;
  }

  /**
   * One that lands on another goes just past it.
   * @param {number} index
   * @param {number} wanted
   */
  async #move(index, wanted) {
    const editor = this.#editor;
    const { keyframes } = editor.state.scene;
    const direction = wanted >= LEAST_GAP && wanted < (keyframes[index]?.time ?? 0) ? -1 : 1;
    let time = wanted;
    while (![-1, index].includes(keyframeAt(keyframes, time))) time += direction * LEAST_GAP;
    this.#moving = true;
    await editor.edit("move-keyframe", { label: "moving the keyframe", index, time }, time).finally(() => (this.#moving = false));
    if (this.#markers.contains(document.activeElement)) /** @type {HTMLElement | undefined} */ (this.#markers.children[editor.selected])?.focus();
  }

  #shareBeats() {
    const beats = this.#data?.tracks.beats ?? [];
    showIf("snap-label", beats.length > 0);
    this.#editor.beats = this.#snap.checked ? beats : [];
  }

  #paint() {
    const [strip, shown] = [this.#strip, this.#shown];
    Object.assign(strip, { width: strip.clientWidth * devicePixelRatio, height: strip.clientHeight * devicePixelRatio });
    const perSecond = strip.width / (shown.to - shown.from);
    for (const { bitmap, from, to } of this.#thumbnails) {
      contextOf(strip).drawImage(bitmap, Math.floor((from - shown.from) * perSecond), 0, Math.ceil((to - from) * perSecond), bitmap.height);
    }
    if (this.#data) drawTracks(element("tracks", HTMLCanvasElement), this.#data.tracks, this.#data.covered, shown, this.#editor.state.scene);
  }

  async #fetch() {
    const generation = ++this.#generation;
    // The stage's picture comes first.
    await pause(250);
    if (generation !== this.#generation) return;
    const covered = this.#zoomed ?? { from: 0, to: this.#whole };
    // A song that cannot be read leaves the pictures.
    const tracks = await ask("tracks", { ...covered, columns: clamp(this.#strip.clientWidth, 1, 2000) }).catch(report);
    if (generation !== this.#generation) return;
    this.#data = tracks ? { tracks, covered } : null;
    this.#shareBeats();
    const perSecond = this.#strip.width / (covered.to - covered.from);
    const height = Math.round(THUMBNAILS * devicePixelRatio);
    const length = Math.max((height * 1.6) / perSecond, Math.min(covered.to, this.#editor.state.scene.duration) - covered.from);
    const count = Math.max(1, Math.round((length * perSecond) / (height * 1.6)));
    this.#thumbnails = this.#thumbnails.filter(({ to }) => to <= covered.from + length * 1.001);
    this.#paint();
    const old = this.#thumbnails.length;
    for (let i = 0; i < count; i++) {
      const [from, to] = [covered.from + (length * i) / count, covered.from + (length * (i + 1)) / count];
      /** @type {import("./types.js").Camera} */
      const { view } = await ask("camera", { time: (from + to) / 2 });
      const bitmap = await picture({ channel: "thumbnail", view, time: (from + to) / 2, onPath: true, width: Math.ceil((to - from) * perSecond), height, density: 2 });
      if (!bitmap || generation !== this.#generation) return;
      this.#thumbnails.push({ bitmap, from, to });
      this.#paint();
    }
    this.#thumbnails.splice(0, old);
  }
}
