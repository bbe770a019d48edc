import { ConstantPicker } from "./constant-picker.js";
import { choiceControl, Fields, isMap } from "./controls.js";
import { element, onClicks, showIf } from "./dom.js";

/** @typedef {import("./types.js").Value} Value */

/** @type {import("./types.js").Schema} */
const STRETCH = {
  properties: {
    auto: { type: "boolean", description: "Undoes the set's own skew, which deep folded sets need." },
    factor: { type: "number", default: 1, description: "How many times more the plane is drawn out along the angle." },
    angle: { type: "number", default: 0, "x-slider": 180 },
  },
};

/** The formula, a Julia set's constant, and the stretch. */
export class FractalPanel {
  #onKeyframe = element("constant-on-keyframe", HTMLInputElement);
  #stretch = { factor: "1", angle: "0" };
  #editor;
  #fields;
  #stretchFields;
  #picker;

  /**
   * @param {import("./editor.js").Editor} editor
   * @param {import("./types.js").Schema} schema The whole scene's.
   */
  constructor(editor, schema) {
    this.#editor = editor;
    /** @type {(key: string, value: Value, gesture?: string) => Promise<void>} */
    const set = async (key, value, gesture) => {
      await editor.set({ section: "fractal", key, value, gesture, index: key === "constant" && this.#onKeyframe.checked ? editor.selected : undefined });
      // A place in one set is nowhere in another.
      const { view, state } = editor;
      const atHome = view.re === state.scene.home.re && view.im === state.scene.home.im && Number(view.zoom) === 1;
      if (["formula", "power", "julia"].includes(key) && !atHome) editor.explore(state.scene.home);
    };
    const formulas = [...(schema.definitions?.["step"]?.examples ?? []), "buddhabrot"];
    const formulaFirst = { properties: { formula: {}, ...schema.properties?.["fractal"]?.properties } };
    this.#fields = new Fields(element("fractal-keys", HTMLElement), formulaFirst, set, { formula: (change) => choiceControl("formula", formulas, change) });
    this.#picker = new ConstantPicker((value, gesture) => set("constant", value, gesture));
    this.#stretchFields = new Fields(element("stretch-keys", HTMLElement), STRETCH, async (key, value, gesture) => {
      const stretch = { ...this.#stretch, [key]: value ?? STRETCH.properties?.[key]?.default };
      await editor.set({ section: "keyframe", key: "stretch", value: key === "auto" ? (value ? "auto" : "none") : stretch, gesture });
      if (editor.onPath) return;
      const fixed = key === "auto" ? undefined : { factor: Number(stretch.factor), angle: Number(stretch.angle) };
      editor.explore({ ...editor.view, stretch: fixed }, false);
    });
    onClicks({
      "julia-here": async () => {
        const { re, im } = editor.view;
        await set("julia", true);
        await set("constant", [re, im]);
      },
    });
  }

  /** @param {import("./types.js").Settings} settings */
  show({ fractal, meaningless }) {
    const { julia, buddhabrot } = this.#editor.state.scene;
    this.#fields.show(fractal, [...meaningless, ...(julia ? [] : ["constant"])]);
    showIf("constant-group", julia);
    showIf("julia-here", !julia && !buddhabrot);
    if (julia) this.#picker.show(fractal);
    const { stretch } = fractal;
    this.#stretch = isMap(stretch) ? { factor: String(stretch["factor"]), angle: String(stretch["angle"] ?? 0) } : { factor: "1", angle: this.#stretch.angle };
    this.#stretchFields.show({ ...this.#stretch, auto: stretch === "auto" }, stretch === "auto" ? ["factor", "angle"] : []);
  }

  viewChanged() {
    this.#onKeyframe.disabled = this.#editor.selected < 0;
    this.#onKeyframe.checked &&= this.#editor.selected >= 0;
  }
}
