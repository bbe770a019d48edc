import { Fields } from "./controls.js";
import { element, fill, make, makeButton, onClicks } from "./dom.js";
import { clock } from "./tracks.js";

/** @type {import("./types.js").Schema} */
const DISSOLVE = { properties: { dissolve: { $ref: "/time", default: 0, description: "For how long it overlaps the shot before. With 0 there is a cut." } } };

/** A film's shots. The picture, the timeline and the other panels show the chosen one. */
export class ShotsPanel {
  /** @type {Fields[]} */
  #fields = [];
  #editor;

  /** @param {import("./editor.js").Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    onClicks({ "add-shot": () => editor.edit("add-shot", { label: "adding the shot", view: editor.view, time: editor.time }, 0) });
  }

  show() {
    const { shots, shot: chosen } = this.#editor.state.scene;
    fill(element("shot-list", HTMLElement), shots.length, (index) => this.#entry(index)).forEach((entry, index) => {
      const { from = 0, to = 0, dissolve = 0, file = "" } = shots[index] ?? {};
      Object.assign(entry.querySelector("button") ?? {}, { textContent: `${index + 1}: ${clock(from)} to ${clock(to)}`, title: file, ariaChecked: String(index === chosen) });
      this.#fields[index]?.show({ dissolve }, index === 0 ? ["dissolve"] : []);
    });
  }

  /** @param {number} index */
  #entry(index) {
    const [editor, name] = [this.#editor, `shot ${index + 1}`];
    /** @type {(action: string, label: string) => () => Promise<unknown>} */
    const send = (action, label) => () => editor.edit(action, { label: `${label} ${name}`, index }, 0);
    const head = make("div", { className: "row" }, Object.assign(makeButton("", send("show-shot", "choosing")), { className: "gap", role: "radio" }));
    if (index > 0) head.append(makeButton("↑", send("raise-shot", "moving"), `Move ${name} up`));
    head.append(makeButton("✕", send("remove-shot", "removing"), `Remove ${name}`));
    const entry = make("div", { className: "item", role: "group", ariaLabel: name }, head);
    this.#fields[index] = new Fields(entry, DISSOLVE, async (_, seconds) => {
      if (!(Number(seconds) >= 0)) throw new Error("give a number of seconds, or 0 for a cut");
      await editor.edit("dissolve-shot", { label: "the change of dissolve", index, seconds: Number(seconds) });
    });
    return entry;
  }
}
