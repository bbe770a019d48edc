import { newGesture } from "./controls.js";
import { clamp, toast } from "./dom.js";

/** @typedef {import("./view.js").Offset} Offset */
/** @typedef {{factor?: number, about?: Offset, drag?: Offset}} Move */

/** A notch of the wheel is about 100, and zooms by this. */
const NOTCH = 1.5;
/** The greatest tilt, which a drag over the picture's height gives. */
const MOST_TILT = 85;

/**
 * Turns dragging, the wheel, pinching and double clicks on the stage into moves. Dragging with Shift tilts.
 * @param {import("./stage.js").Stage} stage
 * @param {import("./editor.js").Editor} editor
 */
export function listenForGestures(stage, editor) {
  const { canvas } = stage;
  /** @type {Map<number, Offset>} */
  const pointers = new Map();

  /** @type {{y: number, tilt: number, gesture: string} | null} */
  let tilting = null;
  const [offsetOf, move] = [stage.offsetOf.bind(stage), editor.move.bind(editor)];

  /** @param {PointerEvent} event */
  function tilt(event) {
    if (!tilting) return;
    const value = Math.round(clamp(tilting.tilt + (tilting.y - offsetOf(event).y) * MOST_TILT, 0, MOST_TILT));
    if (value === Math.round(editor.tilt)) return;
    void editor.set({ section: "keyframe", key: "tilt", value, scope: "long-fade", gesture: tilting.gesture });
  }

  /** The middle of the fingers, and how far apart they are. */
  function grip() {
    const [a = { x: 0, y: 0 }, b = a] = pointers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: Math.hypot(a.x - b.x, a.y - b.y) };
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    if (!event.shiftKey) return void pointers.set(event.pointerId, offsetOf(event));
    if (editor.onPath) tilting = { y: offsetOf(event).y, tilt: editor.tilt, gesture: newGesture() };
  });
  canvas.addEventListener("pointermove", (event) => {
    if (tilting) return tilt(event);
    if (event.shiftKey && event.buttons === 1 && pointers.size === 0) return toast("A tilt belongs to a keyframe. Add this view as one first.");
    if (!pointers.has(event.pointerId)) return;
    const before = grip();
    pointers.set(event.pointerId, offsetOf(event));
    const after = grip();
    const drag = { x: after.x - before.x, y: after.y - before.y };
    const factor = before.spread > 0 && after.spread > 0 ? after.spread / before.spread : 1;
    if (drag.x !== 0 || drag.y !== 0 || factor !== 1) move({ factor, about: before, drag });
  });
  canvas.addEventListener("lostpointercapture", (event) => {
    pointers.delete(event.pointerId);
    tilting = null;
  });
  canvas.addEventListener("dblclick", (event) => move({ factor: event.shiftKey ? 1 / 4 : 4, about: offsetOf(event) }));
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      // A touchpad's pinch comes as a small turn of the wheel with Ctrl held.
      const notches = (-event.deltaY * (event.deltaMode === 0 ? 1 : 33) * (event.ctrlKey ? 3 : 1)) / 100;
      move({ factor: NOTCH ** Math.max(-8, Math.min(8, notches)), about: offsetOf(event) });
    },
    { passive: false },
  );
}
