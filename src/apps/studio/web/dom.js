/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page has no #${id}.`);
  return found;
}

/** @param {string} id */
export const button = (id) => element(id, HTMLButtonElement);

/**
 * Sets an element's text, which is never read as markup.
 * @param {string} id
 * @param {string} text
 */
export function setText(id, text) {
  const target = element(id, HTMLElement);
  if (target.textContent !== text) target.textContent = text;
}

/** @param {HTMLCanvasElement} canvas */
export function contextOf(canvas) {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("This browser cannot draw on a canvas.");
  return context;
}

const MOST_TOASTS = 3;

/**
 * A new message goes under those that still show.
 * @param {string} message
 */
export function toast(message) {
  const notice = element("toast", HTMLElement);
  const line = make("span", {}, message);
  const earlier = [...notice.children].filter((each) => each.textContent !== message);
  notice.replaceChildren(...earlier.slice(1 - MOST_TOASTS), line);
  notice.hidden = false;
  setTimeout(() => {
    line.remove();
    notice.hidden = notice.children.length === 0;
  }, 2000 + 40 * message.length);
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, unknown>} [properties]
 * @param {...(Node | string)} children
 */
export function make(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/**
 * @param {string} text
 * @param {() => unknown} onclick
 * @param {string} [label] What it does, if its text is a sign.
 */
export const makeButton = (text, onclick, label) => make("button", { type: "button", onclick, ...(label && { ariaLabel: label, title: label }) }, text);

/** Buttons whose text is ✕, or of the class `once`, take only the first click of a double one. */
export function ignoreSecondClicks() {
  window.addEventListener("click", (event) => {
    const target = event.target instanceof Element ? event.target.closest("button") : null;
    if (event.detail > 1 && (target?.matches(".once") || target?.textContent === "✕")) event.stopPropagation();
  }, { capture: true });
}

/** @param {Record<string, () => unknown>} clicks By the buttons' ids. */
export function onClicks(clicks) {
  for (const [id, click] of Object.entries(clicks)) button(id).addEventListener("click", () => click());
}

/**
 * @param {string} id
 * @param {boolean} shown
 */
export function showIf(id, shown) {
  element(id, HTMLElement).hidden = !shown;
}

/**
 * Adds and removes children at the end until there are so many. The rest keep their focus.
 * @param {HTMLElement} parent
 * @param {number} count
 * @param {(index: number) => HTMLElement} makeChild
 */
export function fill(parent, count, makeChild) {
  while (parent.children.length > count) parent.lastElementChild?.remove();
  while (parent.children.length < count) parent.append(makeChild(parent.children.length));
  return /** @type {HTMLElement[]} */ ([...parent.children]);
}

/**
 * Follows a mouse, pen or finger from where it goes down on an element.
 * @param {HTMLElement} target
 * @param {{move: (event: PointerEvent) => void, end?: (moved: boolean) => void, slack?: number}} on Nothing moves
 *   within `slack` pixels. Without any, going down is a move.
 */
export function onDrag(target, { move, end, slack = 0 }) {
  let [start, moved] = [0, false];
  target.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    target.setPointerCapture(event.pointerId);
    [start, moved] = [event.clientX, slack === 0];
    if (moved) move(event);
  });
  target.addEventListener("pointermove", (event) => {
    if (target.hasPointerCapture(event.pointerId) && (moved ||= Math.abs(event.clientX - start) > slack)) move(event);
  });
  target.addEventListener("lostpointercapture", () => end?.(moved));
}

/**
 * The keys that it handles go no further.
 * @param {HTMLElement} target
 * @param {Record<string, (event: KeyboardEvent) => unknown>} keys
 */
export function onKeys(target, keys) {
  target.addEventListener("keydown", (event) => {
    const action = keys[event.key];
    if (!action || event.altKey || event.ctrlKey || event.metaKey || action(event) === false) return;
    event.preventDefault();
    event.stopPropagation();
  });
}

/**
 * Never resolves if the user cancels.
 * @param {string} accept
 * @returns {Promise<File>}
 */
export function chooseFile(accept) {
  const input = Object.assign(element("chooser", HTMLInputElement), { accept, value: "" });
  return new Promise((resolve) => {
    input.onchange = () => input.files?.[0] && resolve(input.files[0]);
    input.click();
  });
}

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** @type {(value: number, least: number, most: number) => number} */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
