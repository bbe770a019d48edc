import { contextOf } from "./dom.js";

/** @typedef {{from: number, to: number}} Span */

/** The band that the signals fill, in CSS pixels from the canvas's top. The ruler is under it. */
const BAND = 46;
const STEPS = [0.1, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600];

/** @param {number} seconds */
export function clock(seconds) {
  const tenths = Math.round(seconds * 10);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
}

/**
 * Draws the song with its beats, bars and sections, the zoom's speed, the captions, the landmarks and a ruler.
 * @param {HTMLCanvasElement} canvas
 * @param {import("./types.js").Tracks} tracks
 * @param {Span} covered The time that its columns are of.
 * @param {Span} shown
 * @param {import("./types.js").Scene} scene
 */
export function drawTracks(canvas, { speed, loudness, beats, bars, sections, captions }, covered, shown, scene) {
  const width = canvas.clientWidth;
  Object.assign(canvas, { width: width * devicePixelRatio, height: canvas.clientHeight * devicePixelRatio });
  const context = contextOf(canvas);
  context.scale(devicePixelRatio, devicePixelRatio);
  const perSecond = width / (shown.to - shown.from);
  /** @param {number} time */
  const xOf = (time) => (time - shown.from) * perSecond;
  const column = (perSecond * (covered.to - covered.from)) / speed.length;
  /** @type {(colour: string, x: number, y: number, across: number, down: number) => void} */
  const box = (colour, ...rectangle) => {
    context.fillStyle = colour;
    context.fillRect(...rectangle);
  };
  box("#191b23", 0, 0, width, BAND);
  loudness.forEach((level, i) => box("#2f4f73", xOf(covered.from) + i * column, (BAND * (1 - 0.85 * level)) / 2, column + 0.4, BAND * 0.85 * level));
  if (((beats[1] ?? 0) - (beats[0] ?? 0)) * perSecond > 3) for (const beat of beats) box("#8fc1ff", xOf(beat) - 0.5, BAND - 4, 1, 4);
  if (((bars[1] ?? 0) - (bars[0] ?? 0)) * perSecond > 3) for (const bar of bars) box("#8fc1ff", xOf(bar) - 0.5, BAND - 10, 1, 10);
  for (const section of sections) box("#8fc1ff", xOf(section) - 0.5, 0, 1, BAND);
  for (const [from, to] of captions) box("#7ddc9a", xOf(from), 1, Math.max(2, Math.min(xOf(to), width) - xOf(from) - 1), 4);

  // A cut is a spike, which must not flatten the rest.
  const sorted = speed.map(Math.abs).sort((a, b) => a - b);
  const fastest = sorted[Math.floor(sorted.length * 0.98)] ?? 0;
  context.beginPath();
  speed.forEach((value, i) => context.lineTo(xOf(covered.from) + (i + 0.5) * column, BAND - 2 - (BAND - 16) * Math.min(1.3, Math.abs(value) / Math.max(fastest, 1))));
  Object.assign(context, { strokeStyle: "#ffc43d", lineWidth: 1.5, font: "11px system-ui, sans-serif", textAlign: "right", fillStyle: "#ffc43d" });
  context.stroke();
  if (fastest > 0.05) context.fillText(`up to ${fastest.toFixed(1)} doublings a second`, width - 4, 14);

  context.fillStyle = "#ff9ad5";
  let free = -Infinity;
  for (const { time, landmark } of scene.keyframes.filter((key) => key.landmark !== "none")) {
    const name = landmark === "minibrot" ? "copy" : landmark;
    if (xOf(time) - context.measureText(name).width < free) continue;
    context.fillText(name, (free = xOf(time)), BAND - 13);
  }
  box("rgb(16 17 22 / 60%)", xOf(scene.end), 0, width, BAND * Number(scene.end < scene.duration));

  const step = STEPS.find((each) => each * perSecond > 70) ?? 36000;
  context.textAlign = "left";
  for (let i = Math.max(0, Math.ceil(shown.from / step)); i * step < shown.to; i++) {
    box("#6d7184", xOf(i * step), BAND, 1, 4);
    context.fillText(step < 1 ? clock(i * step) : clock(i * step).slice(0, -2), xOf(i * step) + (i > 0 ? 3 : 11), BAND + 15);
  }
}
