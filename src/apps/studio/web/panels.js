import { ask } from "./api.js";
import { button, element } from "./dom.js";

/** @typedef {{show: (settings: import("./types.js").Settings) => void, viewChanged?: () => void}} Panel */

/** The panels beside the picture, of which one at most is open. */
export class Panels {
  #open = "";
  #turn = 0;
  #shown = "";
  #editor;
  #panels;

  /**
   * @param {import("./editor.js").Editor} editor
   * @param {Record<string, Panel>} panels By their elements' ids.
   */
  constructor(editor, panels) {
    this.#editor = editor;
    this.#panels = panels;
    for (const id of Object.keys(panels)) button(`show-${id}`).addEventListener("click", (event) => void this.#toggle(id, event.detail === 0));
  }

  /**
   * @param {string} id
   * @param {boolean} byKeyboard
   */
  async #toggle(id, byKeyboard) {
    this.#open = this.#open === id ? "" : id;
    for (const each of Object.keys(this.#panels)) {
      element(each, HTMLElement).hidden = each !== this.#open;
      button(`show-${each}`).ariaExpanded = String(each === this.#open);
    }
    if (byKeyboard) Object.assign(element(this.#open || "stage", HTMLElement), { tabIndex: 0 }).focus();
    this.#shown = "";
    await this.refresh();
  }

  async refresh() {
    const { time, playing, state, settings: { sent } } = this.#editor;
    const panel = this.#panels[this.#open];
    if (!panel || playing) return;
    panel.viewChanged?.();
    const subject = `${state.document.revision} ${time} ${state.document.bookmarks.length} ${sent}`;
    if (subject === this.#shown) return;
    this.#shown = subject;
    const turn = ++this.#turn;
    /** @type {import("./types.js").Settings | null} */
    const settings = await ask("settings", { time });
    if (turn !== this.#turn) return;
    // An answer that is older than an edit would put its control back.
    if (sent !== this.#editor.settings.sent || sent !== this.#editor.settings.answered) this.#shown = "";
    else if (settings) panel.show(settings);
  }
}
