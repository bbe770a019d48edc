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
      element(each, HTMLElement).hidden = true;
      button(`show-${each}`).ariaExpanded = String(each === this.#open);
    }
    this.#shown = "";
    await this.refresh();
    if (byKeyboard) Object.assign(element(this.#open || "stage", HTMLElement), { tabIndex: 0 }).focus();
  }

  /** @param {string} id */
  async open(id) {
    if (this.#open !== id) await this.#toggle(id, false);
  }

  /** A panel appears only once it shows the scene's values, since its controls build on those. */
  async refresh() {
    const { time, playing, state, settings: { sent } } = this.#editor;
    const panel = this.#panels[this.#open];
    if (!panel) return;
    if (!playing) panel.viewChanged?.();
    const subject = JSON.stringify([state.document.revision, playing || time, sent, this.#open === "places" && state.document.bookmarks]);
    if (subject === this.#shown) return;
    this.#shown = subject;
    const turn = ++this.#turn;
    /** @type {import("./types.js").Settings | null} */
    const settings = await ask("settings", { time });
    if (turn !== this.#turn) return;
    // An answer that is older than an edit would put its control back.
    if (sent !== this.#editor.settings.sent || sent !== this.#editor.settings.answered) return void (this.#shown = "");
    if (panel !== this.#panels[this.#open]) return;
    if (settings) panel.show(settings);
    // The Music panel can mend a scene whose song has gone.
    Object.assign(element(this.#open, HTMLElement), { hidden: false, inert: !settings && this.#open !== "music" });
  }
}
