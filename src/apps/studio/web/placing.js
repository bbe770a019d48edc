// Where keyframes go in time.

/** @typedef {import("./types.js").Keyframe} Keyframe */

export const SAME_TIME = 0.005;
const USUAL_SPEED = 1.5;
/** The seconds that a leg takes at least, and one with no zoom to go by. */
const [SHORTEST_LEG, USUAL_LEG] = [0.5, 3];
/** Doublings that count as none. */
const LEVEL = 0.25;

/** @type {(keyframes: Keyframe[], time: number) => number} */
export const keyframeAt = (keyframes, time) => keyframes.findIndex((key) => Math.abs(key.time - time) < SAME_TIME);

/**
 * The playhead, if it is free and the view suits its leg. Otherwise where the dive passes that depth, or else after the
 * last keyframe at the speed that leads to it.
 * @param {Keyframe[]} keyframes
 * @param {number} time
 * @param {number} doublings The view's depth.
 */
export function timeForKeyframe(keyframes, time, doublings) {
  const legs = keyframes.slice(1).map((to, i) => ({ from: keyframes[i] ?? to, to }));
  const last = keyframes.at(-1) ?? { time: 0, doublings: 0 };
  /** @type {(leg: {from: Keyframe, to: Keyframe}, margin: number) => boolean} */
  const passes = ({ from, to }, margin) => Math.abs(2 * doublings - from.doublings - to.doublings) <= Math.abs(to.doublings - from.doublings) + 2 * margin;
  const present = legs.find(({ from, to }) => from.time < time && time < to.time);
  const free = keyframeAt(keyframes, time) < 0;
  if (free && (present ? passes(present, LEVEL) : doublings <= last.doublings + LEVEL)) return time;

  const deeper = doublings > last.doublings + LEVEL;
  const leg = deeper ? undefined : legs.find((each) => each.to.time > time + SAME_TIME && passes(each, -LEVEL));
  if (leg) return Number((leg.from.time + ((leg.to.time - leg.from.time) * (doublings - leg.from.doublings)) / (leg.to.doublings - leg.from.doublings)).toFixed(2));
  if (free && !deeper) return time;

  const dive = legs.filter(({ from, to }) => Math.abs(to.doublings - from.doublings) > 4 * LEVEL).at(-1);
  const way = Math.abs(doublings - last.doublings);
  const seconds = dive && way > LEVEL
    ? Math.max(SHORTEST_LEG, (way * (dive.to.time - dive.from.time)) / Math.abs(dive.to.doublings - dive.from.doublings))
    : Math.max(USUAL_LEG, Math.round(way / USUAL_SPEED));
  return Number((last.time + seconds).toFixed(1));
}

/**
 * The nearest beat within some seconds that has no keyframe, or else the time itself.
 * @param {number} time
 * @param {{beats: number[], keyframes: Keyframe[], within: number}} around
 */
export function snapped(time, { beats, keyframes, within }) {
  const near = beats.filter((beat) => Math.abs(beat - time) <= within && keyframeAt(keyframes, beat) < 0);
  return near.sort((a, b) => Math.abs(a - time) - Math.abs(b - time))[0] ?? time;
}
