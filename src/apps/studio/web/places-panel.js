import { chooseFile, element, make, makeButton, onClicks, toast } from "./dom.js";
import { LOCATION_FILES, openLocationFile } from "./opening.js";
import { zoomLabel } from "./view.js";

/** Bookmarks, which are kept from one start to the next. */
export class PlacesPanel {
  #editor;

  /** @param {import("./editor.js").Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    onClicks({
      bookmark: async () => {
        await this.#keep([...this.#bookmarks, { name: `Zoom ${zoomLabel(editor.view)}`, view: editor.view }]);
        this.show();
        toast("Bookmarked under Places");
      },
      "open-location": async () => openLocationFile(editor, await chooseFile(LOCATION_FILES)),
    });
  }

  get #bookmarks() {
    return this.#editor.state.document.bookmarks;
  }

  /** @param {import("./types.js").Bookmark[]} bookmarks */
  #keep(bookmarks) {
    return this.#editor.act("bookmarks", { bookmarks });
  }

  show() {
    const rows = this.#bookmarks.map(({ name, view }, index) => {
      const field = make("input", { value: name, ariaLabel: "The bookmark's name", onchange: () => this.#keep(this.#bookmarks.map((each, i) => (i === index ? { view, name: field.value } : each))) });
      const remove = () => this.#keep(this.#bookmarks.filter((_, i) => i !== index)).then(() => this.show());
      return make("div", { className: "row" }, makeButton("Go", () => this.#editor.explore(view)), field, makeButton("✕", remove, `Remove ${name}`));
    });
    element("bookmarks", HTMLElement).replaceChildren(...rows);
  }
}
