import { ask, messageOf, Overtaken, unplaced } from "./api.js";
import { newGesture } from "./controls.js";
import { toast } from "./dom.js";
import { labelOf } from "./labels.js";
import { keyframeAt, SAME_TIME, snapped, timeForKeyframe } from "./placing.js";
import { Player } from "./player.js";
import { decades, moved } from "./view.js";
import { ViewHistory } from "./view-history.js";

/** @typedef {import("./types.js").State} State */
/** @typedef {import("./types.js").Camera} Camera */
/** @typedef {import("./types.js").View} View */
/** @typedef {{section: string, key: string, value: import("./types.js").Value, gesture?: string, index?: number,
 *   scope?: string, label?: string}} Setting */
/** @typedef {{label: string, gesture?: string, [key: string]: unknown}} Request Its label names it for Undo. */

const BUDDHABROT_DECADES = 4;
/** A new keyframe moves at most so many seconds to a beat. */
const SNAP_SECONDS = 0.5;
/** An automatic stretch is worked out once a view has rested so long. */
const REST_MS = 350;
/** Moves of the view that are closer together are undone as one. */
const SAME_MOVE_MS = 700;

/** Where the user is, in the plane and in time, and what they can do from there. The server keeps one history of it all. */
export class Editor {
  time = 0;
  /** Whether the view is the camera's at `time`, or one being explored. */
  onPath = true;
  /** Those that keyframes snap to. @type {number[]} */
  beats = [];
  /** The camera's at `time`. */
  tilt = 0;
  /** How far the video has played, which differs from `time` once a bounce turns back. */
  seconds = 0;
  /** How many settings have been sent, and how many of those answered. */
  settings = { sent: 0, answered: 0 };
  /** @type {Player | null} */
  #player = null;
  #seeking = 0;
  #resting = 0;
  #lastMove = { gesture: "", at: -Infinity };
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
    this.tilt = camera.tilt;
    this.history = new ViewHistory(state.document.path);
    if (this.history.present) Object.assign(this, this.history.present, { onPath: false });
    this.#listeners = listeners;
  }

  get playing() {
    return this.#player !== null;
  }

  /** @returns {import("./types.js").Spot} */
  get spot() {
    return { view: this.view, time: this.time, onPath: this.onPath };
  }

  /** When the chosen shot starts in the film. */
  get shotStart() {
    return this.state.scene.shots[this.state.scene.shot]?.from ?? 0;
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
    if (state.serial > this.state.serial) {
      this.state = state;
      this.#listeners.state(changed);
    }
    if (state.spot) return this.#goTo(state.spot);
    if (changed && !this.playing) await this.#follow(Math.min(this.time, state.scene.duration), this.onPath, false);
  }

  /**
   * Runs a job once the edits before it are answered.
   * @template T
   * @param {() => Promise<T>} job
   */
  async inTurn(job) {
    const done = this.#edits.then(job);
    this.#edits = done.catch(() => null);
    this.#lastMove.at = -Infinity;
    try {
      return await done;
    } catch (error) {
      throw error instanceof Overtaken ? error : new Error(unplaced(messageOf(error)), { cause: error });
    }
  }

  /** @param {Setting} setting */
  set(setting) {
    this.#newest = setting;
    this.settings.sent++;
    const { time, spot } = this;
    const label = `the change of ${labelOf(setting.key).replace(/ \(.*/, "").toLowerCase()}`;
    return this.inTurn(async () => {
      const newest = this.#newest;
      const superseded = setting.gesture && newest !== setting && newest?.gesture === setting.gesture && newest.key === setting.key;
      try {
        if (!superseded) await this.act("set", { label, ...setting, time, spot });
      } finally {
        this.settings.answered++;
      }
    });
  }

  /**
   * An action that takes its turn among the edits.
   * @param {string} action
   * @param {Request | (() => Request | false)} [request] A function is called when its turn has come, and may call it off.
   * @param {number} [time] Where to go afterwards, unless the user has gone elsewhere meanwhile.
   */
  edit(action, request, time) {
    const { time: from, spot } = this;
    return this.inTurn(async () => {
      const asked = typeof request === "function" ? request() : request;
      if (asked === false) return;
      await this.act(action, { spot, ...asked });
      if (time !== undefined && (this.time === Math.min(from, this.state.scene.duration) || this.time === from || this.playing)) await this.seek(time, false);
    });
  }

  /** @param {"undo" | "redo"} direction */
  takeBack(direction) {
    return this.inTurn(() => this.act(direction, { spot: this.spot }));
  }

  /** @param {import("./types.js").Spot} spot */
  async #goTo({ view, time, onPath }) {
    if (onPath) return this.seek(Math.min(time, this.state.scene.duration), false);
    this.history.add(this.spot, { view, time }, false);
    this.time = Math.min(time, this.state.scene.duration);
    this.#visit(view);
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
      if (leaves && !this.onPath) void this.edit("visit", { label: "leaving the view" });
      this.history.leave();
      // At once, so that an edit which follows goes to this time.
      Object.assign(this, { time, onPath });
      /** @type {Camera} */
      const { view, tilt } = await ask("camera", { time });
      if (turn !== this.#seeking) return;
      Object.assign(this, { view, tilt });
    }
    this.time = time;
    const drawing = this.#listeners.view();
    if (this.playing) await drawing;
  }

  /**
   * @param {View} view
   * @param {Request} [action]
   */
  explore(view, action = { label: "the jump to another place" }) {
    const goesOn = action.gesture === this.#lastMove.gesture;
    if (!goesOn) void this.edit("visit", action);
    this.#lastMove.gesture = action.gesture ?? "";
    this.history.add({ view: this.view, time: this.time }, { view, time: this.time }, goesOn);
    this.#visit(view);
  }

  /**
   * A small change of the view, which joins those just before it.
   * @param {View} view
   */
  nudge(view) {
    const goesOn = !this.onPath && performance.now() - this.#lastMove.at < SAME_MOVE_MS;
    this.explore(view, { label: "moving the view", gesture: goesOn ? this.#lastMove.gesture : newGesture() });
    this.#lastMove.at = performance.now();
  }

  /** @param {1 | -1} direction */
  travel(direction) {
    const visit = this.history.go(direction);
    if (!visit) return;
    void this.edit("visit", { label: direction < 0 ? "going back" : "going forward" });
    this.time = Math.min(visit.time, this.state.scene.duration);
    this.#visit(visit.view);
  }

  /** @param {View} view */
  #visit(view) {
    this.#seeking++;
    this.#stop();
    Object.assign(this, { view, onPath: false });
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
    this.nudge(moved(this.view, { ...move, factor: Math.min(move.factor ?? 1, room) }, this.state.scene.flip));
  }

  #stop() {
    this.#player?.stop();
    this.#player = null;
  }

  /** Plays in real time, with as many pictures as can be drawn. */
  async togglePlayback() {
    if (this.playing) return this.seek(this.time);
    const player = (this.#player = new Player(this.time < this.state.scene.end - SAME_TIME ? this.time : 0));
    const timeNow = () => {
      const { end, length } = this.state.scene;
      this.seconds = Math.min(player.time, length);
      return Math.min(this.seconds, 2 * end - this.seconds);
    };
    try {
      await player.start(this.state.scene.sound);
      while (this.#player === player && player.time < this.state.scene.length) {
        await Promise.all([this.#follow(timeNow(), true), new Promise(requestAnimationFrame)]);
      }
    } finally {
      if (this.#player === player) await this.seek(timeNow());
    }
  }

  /** @param {1 | -1} direction */
  stepKeyframe(direction) {
    const beyond = this.state.scene.keyframes.filter(({ time }) => (time - this.time) * direction > SAME_TIME);
    return this.seek(beyond.at(direction > 0 ? 0 : -1)?.time ?? this.time);
  }
}
