import { picture } from "./api.js";
import { choiceControl, Fields, isMap, liveControl } from "./controls.js";
import { contextOf, element, make, pause, setText, showIf } from "./dom.js";
import { Gradient } from "./gradient.js";
import { ListEditor } from "./list-editor.js";
import { clock } from "./tracks.js";

/** @typedef {import("./types.js").Value} Value */
/** @typedef {import("./types.js").Values} Values */
/** @typedef {import("./controls.js").CustomControl} CustomControl */

const THUMBNAIL = { width: 144, height: 90 };

/** The keys that a method makes no use of. @type {(tint: Values) => string[]} */
const idleKeys = (tint) => [...(tint["method"] === "trap" ? [] : ["shape"]), ...(Number(tint["cycle"]) > 0 ? [] : ["curve"])];

/** Over what stretch of the film a colour is changed. */
export const colourScope = () => element("scope", HTMLSelectElement).value;

/**
 * A palette's name, and its stops.
 * @param {import("./types.js").Palette[]} palettes
 * @returns {CustomControl}
 */
const paletteControl = (palettes) => (change) => {
  const parts = [choiceControl("palette", palettes.map(({ name }) => name), change), new Gradient(palettes, change)];
  const [names = "", stops = ""] = parts.map((part) => part.element);
  return { element: make("div", {}, make("label", { className: "field" }, "Palette", names), stops), show: (value) => parts.forEach((part) => part.show(value)) };
};

/**
 * The set's own colour, or a method and a palette for it.
 * @param {import("./types.js").Palette[]} palettes
 * @returns {CustomControl}
 */
const interiorControl = (palettes) => (change) => {
  const PLAIN = "one colour";
  /** @type {Values} */
  let now = {};
  const box = make("div", { id: "interior", className: "item", role: "group", ariaLabel: "Inside the set" }, make("span", { className: "quiet" }, "Inside the set"));
  const number = { $ref: "/number" };
  const schema = { properties: { method: { enum: [PLAIN, "distance", "period"] }, colour: {}, palette: {}, pace: number, offset: number } };
  const fields = new Fields(box, schema, (key, value, gesture) => {
    const next = Object.fromEntries(Object.entries({ ...now, [key]: value }).filter(([, each]) => each !== null));
    return change(next["method"] === PLAIN ? (next["colour"] ?? null) : next, gesture);
  }, { colour: (send) => liveControl(make("input", { name: "interior", type: "color" }), send), palette: paletteControl(palettes) });
  return {
    element: box,
    show(value) {
      now = isMap(value) ? value : { method: PLAIN, colour: value };
      fields.show(now, isMap(value) ? [] : ["palette", "pace", "offset"]);
    },
  };
};

/** Looks, palettes, layers and the colouring's other keys. */
export class ColourPanel {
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
    const set = (key, value, gesture) => editor.set({ section: "colouring", key, value, gesture, scope: colourScope() });
    /** @type {(key: string, value: string, ...content: Node[]) => HTMLButtonElement} */
    const radio = (key, value, ...content) => make("button", { role: "radio", value, onclick: () => set(key, value) }, ...content, value);
    this.#looks.append(...(schema?.properties?.["look"]?.["x-choices"] ?? []).map((name) => radio("look", name, make("canvas", THUMBNAIL))));
    for (const { name, description, colours } of palettes) {
      const swatch = Object.assign(radio("palette", name), { title: description });
      swatch.style.backgroundImage = `linear-gradient(90deg, ${colours.join(", ")})`;
      element("palettes", HTMLElement).append(swatch);
    }
    this.#gradient = new Gradient(palettes, (value, gesture) => set("palette", value, gesture));
    element("gradient", HTMLElement).append(this.#gradient.element);

    this.#layers = new ListEditor(element("layers", HTMLElement), {
      noun: "layer",
      schema: schema?.properties?.["layers"],
      fresh: () => ({ mode: "soft-light", opacity: 0.7, palette: "grey", method: "stripes" }),
      change: (value, gesture) => set("layers", value, gesture),
      hidden: idleKeys,
      custom: { palette: paletteControl(palettes) },
    });
    this.#fields = new Fields(element("colour-keys", HTMLElement), schema, set, { look: null, palette: null, layers: null, interior: interiorControl(palettes) });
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
    const now = clock(this.#editor.time);
    setText("scope-part", `The colours in force at ${now}`);
    setText("scope-short", `From ${now}, with a short fade`);
    setText("scope-long", `From ${now}, fading in slowly`);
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
