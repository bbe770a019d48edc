import { picture } from "./api.js";
import { choiceControl, Fields, isMap, liveControl } from "./controls.js";
import { contextOf, element, make, pause, showIf } from "./dom.js";
import { Gradient } from "./gradient.js";
import { ListEditor } from "./list-editor.js";

/** @typedef {import("./types.js").Value} Value */
/** @typedef {import("./types.js").Values} Values */
/** @typedef {import("./controls.js").CustomControl} CustomControl */

const THUMBNAIL = { width: 144, height: 90 };

/** The keys that a method makes no use of. @type {(tint: Values) => string[]} */
const idleKeys = (tint) => [...(tint["method"] === "trap" ? [] : ["shape"]), ...(Number(tint["cycle"]) > 0 ? [] : ["curve"])];

/** @type {CustomControl} */
function interiorControl(change) {
  /** @type {Value} */
  let now = null;
  const control = liveControl(make("input", { name: "interior", type: "color" }), (colour, gesture) => change(isMap(now) ? { ...now, colour } : colour, gesture));
  return { element: control.element, show: (value) => control.show(isMap((now = value)) ? (now["colour"] ?? null) : value) };
}

/** Looks, palettes, layers and the colouring's other keys. */
export class ColourPanel {
  #onKeyframe = element("on-keyframe", HTMLInputElement);
  #looks = element("looks", HTMLElement);
  #pictured = "";
  /** @type {Values} */
  #fractal = {};
  #editor;
  #gradient;
  #layers;
  #fields;

  /**
   * @param {import("./editor.js").Editor} editor
   * @param {import("./types.js").Schema | undefined} schema
   * @param {import("./types.js").Palette[]} palettes
   */
  constructor(editor, schema, palettes) {
    this.#editor = editor;
    /** @type {(key: string, value: Value, gesture?: string) => Promise<unknown>} */
    const set = (key, value, gesture) => editor.set({ section: "colouring", key, value, gesture, index: this.#onKeyframe.checked ? editor.selected : undefined });
    /** @type {(key: string, value: string, ...content: Node[]) => HTMLButtonElement} */
    const radio = (key, value, ...content) => make("button", { role: "radio", value, onclick: () => set(key, value) }, ...content, value);
    this.#looks.append(...(schema?.properties?.["look"]?.enum ?? []).map((name) => radio("look", String(name), make("canvas", THUMBNAIL))));
    for (const { name, description, colours } of palettes) {
      const swatch = Object.assign(radio("palette", name), { title: description });
      swatch.style.backgroundImage = `linear-gradient(90deg, ${colours.join(", ")})`;
      element("palettes", HTMLElement).append(swatch);
    }
    this.#gradient = new Gradient(palettes, (value, gesture) => set("palette", value, gesture));
    element("gradient", HTMLElement).append(this.#gradient.element);

    /** @type {CustomControl} */
    const layerPalette = (change) => {
      const parts = [choiceControl("palette", palettes.map(({ name }) => name), change), new Gradient(palettes, change)];
      const [names = "", stops = ""] = parts.map((part) => part.element);
      return { element: make("div", {}, make("label", { className: "field" }, "Palette", names), stops), show: (value) => parts.forEach((part) => part.show(value)) };
    };
    this.#layers = new ListEditor(element("layers", HTMLElement), {
      noun: "layer",
      schema: schema?.properties?.["layers"],
      fresh: () => ({ mode: "soft-light", opacity: 0.7, palette: "grey", method: "stripes" }),
      change: (value, gesture) => set("layers", value, gesture),
      hidden: idleKeys,
      custom: { palette: layerPalette },
    });
    this.#fields = new Fields(element("colour-keys", HTMLElement), schema, set, { look: null, palette: null, layers: null, interior: interiorControl });
    element("look-group", HTMLElement).addEventListener("toggle", () => void this.#drawLooks());
  }

  /** @param {import("./types.js").Settings} settings */
  show({ colouring, fractal, meaningless }) {
    this.#fractal = fractal;
    void this.#drawLooks();
    for (const key of ["look", "palette"]) {
      showIf(`${key}-group`, !meaningless.includes(key));
      for (const radio of element(`${key}s`, HTMLElement).querySelectorAll("button")) radio.ariaChecked = String(radio.value === colouring[key]);
    }
    showIf("layer-group", !meaningless.includes("layers"));
    this.#gradient.show(colouring["palette"] ?? null);
    this.#layers.show(Array.isArray(colouring["layers"]) ? colouring["layers"].filter(isMap) : []);
    this.#fields.show(colouring, [...meaningless, ...idleKeys(colouring)]);
  }

  viewChanged() {
    this.#onKeyframe.disabled = this.#editor.selected < 0;
    this.#onKeyframe.checked &&= this.#editor.selected >= 0;
    void this.#drawLooks();
  }

  async #drawLooks() {
    const { view, time, onPath, state: { scene } } = this.#editor;
    const subject = JSON.stringify([view, time, scene.flip, this.#fractal]);
    if (subject === this.#pictured || scene.buddhabrot || !element("look-group", HTMLDetailsElement).open) return;
    this.#pictured = subject;
    this.#looks.ariaBusy = "true";
    // The stage's picture comes first.
    await pause(300);
    for (const radio of this.#looks.querySelectorAll("button")) {
      if (subject !== this.#pictured) return;
      const [bitmap, canvas] = [await picture({ channel: "look", name: radio.value, view, time, onPath, density: 2, ...THUMBNAIL }), radio.querySelector("canvas")];
      if (bitmap && canvas) contextOf(canvas).drawImage(bitmap, 0, 0);
    }
    this.#looks.ariaBusy = "false";
  }
}
