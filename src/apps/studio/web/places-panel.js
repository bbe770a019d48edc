import { newGesture, textControl } from "./controls.js";
import { chooseFile, element, fill, make, makeButton, onClicks, toast } from "./dom.js";
import { LOCATION_FILES, openLocationFile } from "./opening.js";
import { zoomLabel } from "./view.js";

/** Bookmarks, which are kept from one start to the next. */
export class PlacesPanel {
  /** @type {import("./controls.js").Control[]} */
  #names = [];
  #editor;

  /** @param {import("./editor.js").Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    onClicks({
      bookmark: async () => {
        await editor.edit("add-bookmark", { label: "adding the bookmark", name: `Zoom ${zoomLabel(editor.view)}`, view: editor.view, time: editor.time });
        toast("Bookmarked under Places");
      },
      "open-location": async () => openLocationFile(editor, await chooseFile(LOCATION_FILES)),
    });
  }

  get #bookmarks() {
    return this.#editor.state.document.bookmarks;
  }

  show() {
    fill(element("bookmarks", HTMLElement), this.#bookmarks.length, (index) => this.#row(index)).forEach((row, index) => {
      const name = this.#bookmarks[index]?.name ?? "";
      this.#names[index]?.show(name);
      Object.assign(row.lastElementChild ?? {}, { ariaLabel: `Remove ${name}` });
    });
  }

  /**
   * Each request is made from the list as it is when the edits before it are answered.
   * @param {number} index
   */
  #row(index) {
    const editor = this.#editor;
    const name = textControl(make("input", { ariaLabel: "The bookmark's name" }), (text) =>
      editor.edit("bookmarks", () => ({ label: "renaming the bookmark", bookmarks: this.#bookmarks.map((each, i) => (i === index ? { ...each, name: text } : each)) })));
    const go = () => editor.edit("go-to-bookmark", () => ({ label: "going to the bookmark", gesture: newGesture(), bookmark: this.#bookmarks[index], time: editor.time }));
    const remove = () => editor.edit("bookmarks", () => ({ label: "removing the bookmark", bookmarks: this.#bookmarks.filter((_, i) => i !== index) }));
    this.#names[index] = name;
    return make("div", { className: "row" }, makeButton("Go", go), name.element, makeButton("✕", remove));
  }
}
