// Exact arithmetic on views. Screen offsets are in short sides of the picture, with y down.

/** @typedef {import("./types.js").View} View */
/** @typedef {{x: number, y: number}} Offset */
/** @typedef {{digits: bigint, exponent: number}} Decimal */

const NUMBER = /^([+-]?)(\d*)\.?(\d*)(?:e([+-]?\d{1,7}))?$/i;
/** Digits kept beyond the zoom's own, which is far below a pixel. */
const SPARE_DIGITS = 8;
const LEAST_DECADES = -1;
const MOST_DECADES = 100000;

/**
 * @param {string} text
 * @returns {Decimal}
 */
function parse(text) {
  const [, sign = "", whole = "", fraction = "", exponent = "0"] = NUMBER.exec(text) ?? [];
  return { digits: BigInt(`${sign}0${whole}${fraction}`), exponent: Number(exponent) - fraction.length };
}

/**
 * The number in whole units of its last place.
 * @param {string} text
 * @param {number} places
 */
function units(text, places) {
  const { digits, exponent } = parse(text);
  const shift = 10n ** BigInt(Math.abs(exponent + places));
  return exponent + places >= 0 ? digits * shift : digits / shift;
}

/**
 * @param {bigint} value
 * @param {number} places
 */
function format(value, places) {
  const digits = (value < 0n ? -value : value).toString().padStart(places + 1, "0");
  const fraction = digits.slice(-places).replace(/0+$/, "");
  return `${value < 0n ? "-" : ""}${digits.slice(0, -places)}${fraction ? "." : ""}${fraction}`;
}

/**
 * log10 of the zoom.
 * @param {View} view
 */
export function decades(view) {
  const { digits, exponent } = parse(view.zoom);
  const figures = digits.toString();
  return Math.log10(Number(`0.${figures}`)) + figures.length + exponent;
}

/** @param {number} logarithm */
function zoomText(logarithm) {
  const exponent = Math.floor(logarithm);
  return `${Number((10 ** (logarithm - exponent)).toFixed(5))}e${exponent}`;
}

/**
 * @param {Offset} offset
 * @param {number} degrees Anticlockwise on the screen.
 * @returns {Offset}
 */
function turned({ x, y }, degrees) {
  const angle = (degrees * Math.PI) / 180;
  return { x: x * Math.cos(angle) + y * Math.sin(angle), y: y * Math.cos(angle) - x * Math.sin(angle) };
}

/**
 * Takes an offset, with y up, from the stretched picture to the plane, or with a sign of -1 back.
 * @param {Offset} offset
 * @param {View} view
 * @param {number} sign
 * @returns {Offset}
 */
function unstretched(offset, { stretch }, sign) {
  if (!stretch) return offset;
  const { x, y } = turned(offset, stretch.angle);
  const root = stretch.factor ** (sign / 2);
  return turned({ x: x / root, y: y * root }, -stretch.angle);
}

/**
 * How many places to work to, and how many units of the last are the picture's short side.
 * @param {View} view
 * @param {number} deepest The decades of the deepest view concerned.
 */
function scaleOf(view, deepest) {
  const places = Math.max(0, Math.ceil(deepest + Math.log10(view.stretch?.factor ?? 1) / 2)) + SPARE_DIGITS;
  return { places, side: 4 * 10 ** (places - decades(view)) };
}

/**
 * The view zoomed by a factor about a point of the screen, and then dragged.
 * @param {View} view
 * @param {{factor?: number, about?: Offset, drag?: Offset}} move
 * @param {boolean} flip
 * @returns {View}
 */
export function moved(view, { factor = 1, about = { x: 0, y: 0 }, drag = { x: 0, y: 0 } }, flip) {
  const before = decades(view);
  const after = Math.min(MOST_DECADES, Math.max(LEAST_DECADES, before + Math.log10(factor)));
  const shrink = 10 ** (before - after);
  const shift = turned({ x: about.x - (about.x + drag.x) * shrink, y: about.y - (about.y + drag.y) * shrink }, -view.rotation);
  const { places, side } = scaleOf(view, after);
  /** @type {(text: string, by: number) => string} */
  const add = (text, by) => format(units(text, places) + BigInt(Math.round(by * side)), places);
  const zoom = factor === 1 ? view.zoom : zoomText(after);
  const { x, y } = unstretched({ x: shift.x, y: flip ? shift.y : -shift.y }, view, 1);
  return { ...view, re: add(view.re, x), im: add(view.im, y), zoom };
}

/**
 * The same centre, with more of the plane around it.
 * @param {View} view
 * @param {number} factor
 * @returns {View}
 */
export const widened = (view, factor) =>
  factor === 1 ? view : { ...view, zoom: zoomText(Math.max(-3, decades(view) - Math.log10(factor))) };

/**
 * Where a picture of one view belongs on a screen that shows another.
 * @param {View} pictured
 * @param {View} view
 * @param {boolean} flip
 */
export function placement(pictured, view, flip) {
  const { places, side } = scaleOf(view, decades(view));
  /** @type {(a: string, b: string) => number} */
  const gap = (a, b) => Number(units(a, places) - units(b, places)) / side;
  const { x, y: up } = unstretched({ x: gap(pictured.re, view.re), y: gap(pictured.im, view.im) }, view, -1);
  return {
    offset: turned({ x, y: flip ? up : -up }, view.rotation),
    scale: 10 ** (decades(view) - decades(pictured)),
    turn: view.rotation - pictured.rotation,
  };
}

/**
 * As a keyframe would give it.
 * @param {View} view
 */
export function locationText({ re, im, zoom, rotation, stretch }) {
  const stretched = stretch ? `, stretch: {factor: ${stretch.factor}, angle: ${stretch.angle}}` : "";
  return `centre: [${re}, ${im}], zoom: ${zoom}${rotation ? `, rotation: ${rotation}` : ""}${stretched}`;
}

/** @param {View} view */
export function zoomLabel(view) {
  const depth = decades(view);
  const exponent = Math.floor(depth + 0.002);
  const raised = [...String(exponent)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]).join("");
  return depth < 3 ? `${Number((10 ** depth).toPrecision(3))}×` : `${(10 ** (depth - exponent)).toFixed(1)} × 10${raised}`;
}
