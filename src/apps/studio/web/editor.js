import { ask } from "./api.js";
import { toast } from "./dom.js";
import { keyframeAt, SAME_TIME, snapped, timeForKeyframe } from "./placing.js";
import { Player } from "./player.js";
import { decades, moved } from "./view.js";
import { ViewHistory } from "./view-history.js";

/** @typedef {import("./types.js").State} State */
/** @typedef {import("./types.js").Camera} Camera */
/** @typedef {import("./types.js").View} View */
/** @typedef {{section: string, key: string, value: import("./types.js").Value, gesture?: string, index?: number}} Setting */

const BUDDHABROT_DECADES = 4;
/** A new keyframe moves at most so many seconds to a beat. */
const SNAP_SECONDS = 0.5;
/** An automatic stretch is worked out once a view has rested so long. */
const REST_MS = 350;

/** Where the user is, in the plane and in time, and what they can do from there. */
export class Editor {
  time = 0;
  /** Whether the view is the camera's at `time`, or one being explored. */
  onPath = true;
  /** Those that keyframes snap to. @type {number[]} */
  beats = [];
  /** Whether the last thing done was to leave an explored view, which Undo then brings back. */
  leftView = false;
  /** How many settings have been sent, and how many of those answered. */
  settings = { sent: 0, answered: 0 };
  /** @type {Player | null} */
  #player = null;
  #seeking = 0;
  #resting = 0;
  /** Edits go one at a time, and of those that wait in one gesture only the last. @type {Promise<unknown>} */
  #edits = Promise.resolve();
  /** @type {Setting | null} */
  #newest = null;
  #listeners;

  /**
   * @param {State} state
   * @param {Camera} camera
   * @param {{state: (sceneChanged: boolean) => void, view: () => Promise<unknown>}} listeners
   */
  constructor(state, camera, listeners) {
    this.state = state;
    this.view = camera.view;
    this.history = new ViewHistory(state.document.file);
    if (this.history.present) Object.assign(this, this.history.present, { onPath: false });
    this.#listeners = listeners;
  }

  get playing() {
    return this.#player !== null;
  }

  /** The keyframe at the present time, or -1. */
  get selected() {
    return keyframeAt(this.state.scene.keyframes, this.time);
  }

  get timeForNewKeyframe() {
    const { keyframes } = this.state.scene;
    const time = this.onPath && this.selected < 0 ? this.time : timeForKeyframe(keyframes, this.time, decades(this.view) * Math.log2(10));
    return time === this.time ? time : snapped(time, { beats: this.beats, keyframes, within: SNAP_SECONDS });
  }

  /**
   * Sends an action, and takes up the state that it leaves.
   * @param {string} action
   * @param {object} [request]
   */
  async act(action, request) {
    /** @type {State} */
    const state = await ask(action, request);
    const changed = state.document.revision > this.state.document.revision;
    if (state.notice) toast(state.notice);
    if (state.document.revision >= this.state.document.revision) {
      this.state = state;
      this.leftView &&= !changed;
      this.#listeners.state(changed);
    }
    if (changed && !this.playing) await this.#follow(Math.min(this.time, state.scene.duration), this.onPath);
  }

  /** @param {Setting} setting */
  set(setting) {
    this.#newest = setting;
    this.settings.sent++;
    const { time } = this;
    const sent = this.#edits.then(() => {
      const superseded = setting.gesture && this.#newest !== setting && this.#newest?.gesture === setting.gesture;
      return superseded ? undefined : this.act("set", { ...setting, time });
    });
    this.#edits = sent.catch(() => null).then(() => this.settings.answered++);
    return sent;
  }

  /**
   * An action that takes its turn among the edits.
   * @param {string} action
   * @param {object} [request]
   * @param {number} [time] Where to go afterwards, unless the user has gone elsewhere meanwhile.
   */
  edit(action, request, time) {
    const from = this.time;
    const sent = this.#edits.then(async () => {
      await this.act(action, request);
      if (time !== undefined && (this.time === Math.min(from, this.state.scene.duration) || this.time === from || this.playing)) await this.seek(time, false);
    });
    this.#edits = sent.catch(() => null);
    return sent;
  }

  /**
   * @param {number} time
   * @param {boolean} [leaves] Whether an explored view is given up, and not made a keyframe.
   */
  seek(time, leaves = true) {
    this.#stop();
    return this.#follow(time, true, leaves);
  }

  /**
   * @param {number} time
   * @param {boolean} onPath
   */
  async #follow(time, onPath, leaves = true) {
    const turn = ++this.#seeking;
    if (onPath) {
      this.leftView ||= leaves && !this.onPath;
      this.history.leave();
      // At once, so that an edit which follows goes to this time.
      Object.assign(this, { time, onPath });
      /** @type {Camera} */
      const { view } = await ask("camera", { time });
      if (turn !== this.#seeking) return;
      this.view = view;
    }
    this.time = time;
    const drawing = this.#listeners.view();
    if (this.playing) await drawing;
  }

  /**
   * @param {View} view
   * @param {boolean} [jump]
   */
  explore(view, jump = true) {
    this.history.add({ view: this.view, time: this.time }, { view, time: this.time }, jump);
    this.#visit(view);
  }

  /** @param {1 | -1} direction */
  travel(direction) {
    const visit = this.history.go(direction);
    if (!visit) return;
    this.time = Math.min(visit.time, this.state.scene.duration);
    this.#visit(visit.view);
  }

  /** @param {View} view */
  #visit(view) {
    this.#seeking++;
    this.#stop();
    Object.assign(this, { view, onPath: false, leftView: false });
    void this.#listeners.view();
    clearTimeout(this.#resting);
    const before = this.state.scene.keyframes.filter(({ time }, i) => i === 0 || time < this.time + SAME_TIME);
    if (before.at(-1)?.autoStretch) this.#resting = window.setTimeout(() => void this.#unskew(view), REST_MS);
  }

  /** @param {View} view */
  async #unskew(view) {
    /** @type {View} */
    const unskewed = await ask("unskew", { view });
    if (this.view !== view) return;
    this.view = unskewed;
    void this.#listeners.view();
  }

  /** @param {import("./gestures.js").Move} move */
  move(move) {
    const room = this.state.scene.buddhabrot ? 10 ** (BUDDHABROT_DECADES - decades(this.view)) : Infinity;
    this.explore(moved(this.view, { ...move, factor: Math.min(move.factor ?? 1, room) }, this.state.scene.flip), false);
  }

  #stop() {
    this.#player?.stop();
    this.#player = null;
  }

  /** Plays in real time, with as many pictures as can be drawn. */
  async togglePlayback() {
    if (this.playing) return this.seek(this.time);
    const player = (this.#player = new Player(this.time < this.state.scene.duration - SAME_TIME ? this.time : 0));
    try {
      await player.start(this.state.scene.sound);
      while (this.#player === player && player.time < this.state.scene.duration) {
        await Promise.all([this.#follow(player.time, true), new Promise(requestAnimationFrame)]);
      }
    } finally {
      if (this.#player === player) await this.seek(Math.min(player.time, this.state.scene.duration));
    }
  }

  /** @param {1 | -1} direction */
  stepKeyframe(direction) {
    const beyond = this.state.scene.keyframes.filter(({ time }) => (time - this.time) * direction > SAME_TIME);
    return this.seek(beyond.at(direction > 0 ? 0 : -1)?.time ?? this.time);
  }
}
