import { ask } from "./api.js";
import { decades, moved } from "./view.js";

/** @typedef {import("./types.js").State} State */
/** @typedef {import("./types.js").Camera} Camera */
/** @typedef {import("./types.js").View} View */

const SAME_TIME = 0.005;
const DOUBLINGS_PER_SECOND = 1.5;
const LEAST_STRETCH = 3;

/** Where the user is, in the plane and in time, and what they can do from there. */
export class Editor {
  time = 0;
  /** Whether the view is the camera's at `time`, or one being explored. */
  onPath = true;
  playing = false;
  #seeking = 0;
  #listeners;

  /**
   * @param {State} state
   * @param {Camera} camera
   * @param {{state: (sceneChanged: boolean) => void, view: () => Promise<unknown>}} listeners
   */
  constructor(state, camera, listeners) {
    this.state = state;
    this.camera = camera;
    this.view = camera.view;
    this.#listeners = listeners;
  }

  /** The keyframe at the present time, or -1. */
  get selected() {
    return this.state.scene.keyframes.findIndex(({ time }) => Math.abs(time - this.time) < SAME_TIME);
  }

  /** The present time if it is free. Otherwise halfway to the next keyframe, or a fair pace after the last. */
  get timeForNewKeyframe() {
    const { keyframes } = this.state.scene;
    if (this.selected < 0) return this.time;
    const next = keyframes[this.selected + 1];
    if (next) return Math.round((this.time + next.time) * 50) / 100;
    const doublings = Math.abs(decades(this.view) - decades(this.camera.view)) * Math.log2(10);
    return this.time + Math.max(LEAST_STRETCH, Math.round(doublings / DOUBLINGS_PER_SECOND));
  }

  /**
   * Sends an action, and takes up the state that it leaves.
   * @param {string} action
   * @param {object} [request]
   * @param {number} [time] Where to go afterwards.
   */
  async act(action, request, time) {
    /** @type {State} */
    const state = await ask(action, request);
    const [before, after] = [this.state.document.revision, state.document.revision];
    if (after < before) return;
    this.state = state;
    this.#listeners.state(after !== before);
    if (time !== undefined) await this.seek(time);
    else if (after !== before && !this.playing) await this.#follow(Math.min(this.time, state.scene.duration), this.onPath);
  }

  /** @param {number} time */
  seek(time) {
    this.playing = false;
    return this.#follow(time, true);
  }

  /**
   * @param {number} time
   * @param {boolean} onPath
   */
  async #follow(time, onPath) {
    const turn = ++this.#seeking;
    /** @type {Camera} */
    const camera = await ask("camera", { time });
    if (turn !== this.#seeking) return;
    Object.assign(this, { camera, time, onPath }, onPath ? { view: camera.view } : {});
    const drawing = this.#listeners.view();
    if (this.playing) await drawing;
  }

  /** @param {View} view */
  explore(view) {
    this.#seeking++;
    Object.assign(this, { view, onPath: false, playing: false });
    void this.#listeners.view();
  }

  /** @param {import("./gestures.js").Move} move */
  move(move) {
    this.explore(moved(this.view, move, this.state.scene.flip));
  }

  /** Plays in real time, with as many pictures as can be drawn. */
  async togglePlayback() {
    if (this.playing) return this.seek(this.time);
    this.playing = true;
    const start = performance.now() / 1000 - (this.time < this.state.scene.duration - SAME_TIME ? this.time : 0);
    while (this.playing) {
      const time = performance.now() / 1000 - start;
      if (time >= this.state.scene.duration) return this.seek(this.state.scene.duration);
      await Promise.all([this.#follow(time, true), new Promise(requestAnimationFrame)]);
    }
  }

  /** @param {1 | -1} direction */
  stepKeyframe(direction) {
    const beyond = this.state.scene.keyframes.filter(({ time }) => (time - this.time) * direction > SAME_TIME);
    return this.seek(beyond.at(direction > 0 ? 0 : -1)?.time ?? this.time);
  }

  /** @param {number} time */
  putKeyframe(time) {
    return this.act("put-keyframe", { time, view: this.view }, time);
  }
}
