/** @typedef {import("./view.js").Offset} Offset */
/** @typedef {{factor?: number, about?: Offset, drag?: Offset}} Move */

/** A notch of the wheel is about 100, and zooms by this. */
const NOTCH = 1.5;

/**
 * Turns dragging, the wheel, pinching and double clicks on the stage into moves.
 * @param {import("./stage.js").Stage} stage
 * @param {(move: Move) => void} move
 */
export function listenForGestures(stage, move) {
  const { canvas } = stage;
  /** @type {Map<number, Offset>} */
  const pointers = new Map();

  /** @param {MouseEvent} event */
  function offsetOf(event) {
    const box = canvas.getBoundingClientRect();
    const side = Math.min(box.width, box.height) * stage.fit;
    return { x: (event.clientX - box.left - box.width / 2) / side, y: (event.clientY - box.top - box.height / 2) / side };
  }

  /** The middle of the fingers, and how far apart they are. */
  function grip() {
    const [a = { x: 0, y: 0 }, b = a] = pointers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: Math.hypot(a.x - b.x, a.y - b.y) };
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, offsetOf(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = grip();
    pointers.set(event.pointerId, offsetOf(event));
    const after = grip();
    const drag = { x: after.x - before.x, y: after.y - before.y };
    const factor = before.spread > 0 && after.spread > 0 ? after.spread / before.spread : 1;
    if (drag.x !== 0 || drag.y !== 0 || factor !== 1) move({ factor, about: before, drag });
  });
  canvas.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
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
