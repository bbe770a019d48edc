// What the scene's keys are called on the page.

/** By key, or by key and kind of value. The rest are named as in the file. @type {Record<string, string>} */
const LABELS = {
  "size size": "Size (pixels)",
  size: "Size (× usual)",
  fps: "Frames a second",
  duration: "Length (s)",
  dissolve: "Dissolve (s)",
  tempo: "Beats a minute",
  flip: "Imaginary axis down",
  overlay: "Depth label",
  antialias: "Smooth fine detail",
  bits: "Bits a colour",
  grey: "No colour",
  alpha: "Transparency",
  passes: "EXR passes",
  hdr: "High dynamic range",
  transfer: "Tone curve",
  pause: "GIF's pause (s)",
  metadata: "Keep the scene in the file",
  from: "From (s)",
  to: "Until (s)",
  at: "Position",
  "start time": "Start at (s)",
  start: "First z",
  follow: "Follows",
  drive: "Changes",
  by: "By how much",
  julia: "Julia set",
  iterations: "Iteration limit",
  least_iterations: "Least limit",
  while: "Goes on while",
  functions: "fn1 to fn4",
  bailout: "Escape radius",
  converge: "Settles within",
  auto: "Automatic",
  angle: "Angle (°)",
  light: "Light from (°)",
  tilt: "Tilt (°)",
  cycle: "Iterations a turn",
  pace: "Palette's pace",
  offset: "Palette's shift (turns)",
  method: "Colour by",
  shape: "Trap's shape",
  height: "Ground's height",
  terrain: "Ground's shape",
  u: "Across the image",
  v: "Down the image",
};

/**
 * @param {string} key
 * @param {import("./types.js").Schema} [schema]
 */
export const labelOf = (key, schema) =>
  LABELS[`${key} ${schema?.$ref?.split("/").at(-1)}`] ?? LABELS[key] ?? key.charAt(0).toUpperCase() + key.slice(1).replaceAll("_", " ");
