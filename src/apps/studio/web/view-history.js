/** @typedef {{view: import("./types.js").View, time: number}} Visit */

const MOST_VISITS = 100;

/** The views that were explored, as a browser keeps pages. They outlast a reload. */
export class ViewHistory {
  /** @type {Visit[]} */
  #visits = [];
  #index = -1;
  /** Whether the picture shows something else than the present visit, such as the camera's path. */
  #away = true;
  #key;

  /** @param {string} path The scene's, from the root. */
  constructor(path) {
    this.#key = `views 1 ${path}`;
    const kept = JSON.parse(sessionStorage.getItem(this.#key) ?? "null");
    if (kept) [this.#visits, this.#index, this.#away] = kept;
  }

  /** What the picture showed, if that was being explored. */
  get present() {
    return this.#away ? undefined : this.#visits[this.#index];
  }

  /** @param {1 | -1} direction */
  canGo(direction) {
    return this.#visits[this.#indexAfter(direction)] !== undefined;
  }

  /** @param {1 | -1} direction */
  go(direction) {
    if (!this.canGo(direction)) return undefined;
    [this.#index, this.#away] = [this.#indexAfter(direction), false];
    this.#keep();
    return this.present;
  }

  /**
   * @param {Visit} from
   * @param {Visit} to
   * @param {boolean} sameGesture Whether it replaces the last visit.
   */
  add(from, to, sameGesture) {
    const goesOn = sameGesture && !this.#away;
    this.#visits = [...this.#visits.slice(0, this.#index + (goesOn ? 0 : 1)), ...(this.#away ? [from] : []), to].slice(-MOST_VISITS);
    [this.#index, this.#away] = [this.#visits.length - 1, false];
    this.#keep();
  }

  leave() {
    if (this.#away) return;
    this.#away = true;
    this.#keep();
  }

  /** @param {1 | -1} direction */
  #indexAfter(direction) {
    return this.#index + (this.#away && direction < 0 ? 0 : direction);
  }

  #keep() {
    try {
      sessionStorage.setItem(this.#key, JSON.stringify([this.#visits, this.#index, this.#away]));
    } catch {
      // Views of very many digits can fill the browser's store. They are still kept until a reload.
    }
  }
}
