import { ConstantPicker } from "./constant-picker.js";
import { choiceControl, expressionControl, Fields, isMap, newGesture } from "./controls.js";
import { element, make, onClicks, showIf } from "./dom.js";
import { ListEditor } from "./list-editor.js";
import { searchFor } from "./point-menu.js";

/** @typedef {import("./types.js").Value} Value */

/** @type {import("./types.js").Schema} */
const STRETCH = {
  properties: {
    auto: { type: "boolean", description: "Undoes the set's own skew, which deep folded sets need." },
    factor: { type: "number", default: 1, description: "How many times more the plane is drawn out along the angle." },
    angle: { type: "number", default: 0, "x-slider": 180 },
  },
};

/** @type {import("./types.js").Schema} */
const TILT = { properties: { tilt: { type: "number", default: 0, "x-slider": 85, description: "Degrees from straight down, reached at this time. Or drag the picture with Shift held." } } };
/** @type {import("./types.js").Schema} */
const STEPS = { maxItems: 16, items: { properties: { name: {}, power: { $ref: "/number" }, repeat: { $ref: "/number", default: 1 } } } };
const WRITTEN_KEYS = ["parameters", "functions", "start", "while", "bailout", "converge"];

/**
 * A field for each parameter that a written formula has.
 * @type {import("./controls.js").CustomControl}
 */
function parametersControl(change) {
  const box = make("div");
  /** @type {import("./types.js").Values} */
  let values = {};
  /** @type {Fields | undefined} */
  let fields;
  return {
    element: box,
    show(value) {
      const names = Object.keys(isMap(value) ? value : {});
      if (names.join() !== Object.keys(values).join()) {
        box.replaceChildren();
        fields = new Fields(box, { properties: Object.fromEntries(names.map((name) => [name, {}])) }, (name, number) => change({ ...values, [name]: number ?? 0 }));
      }
      values = isMap(value) ? value : {};
      fields?.show(values);
    },
  };
}

/** The formula or a hybrid's steps, a Julia set's constant, the stretch and the tilt. */
export class FractalPanel {
  #onKeyframe = element("constant-on-keyframe", HTMLInputElement);
  #stretch = { factor: "1", angle: "0" };
  #editor;
  #fields;
  #stretchFields;
  #picker;
  #steps;
  #tilt;

  /**
   * @param {import("./editor.js").Editor} editor
   * @param {import("./types.js").Schema} schema The whole scene's.
   */
  constructor(editor, schema) {
    this.#editor = editor;
    /** @type {(key: string, value: Value, gesture?: string, label?: string) => Promise<void>} */
    const set = async (key, value, gesture = newGesture(), label) => {
      await editor.set({ section: "fractal", key, value, gesture, scope: key === "constant" && this.#onKeyframe.checked ? "long-fade" : "part", ...(label && { label }) });
      if (!["formula", "power", "julia"].includes(key)) return;
      // A place in one set is nowhere in another.
      const { view, state: { scene } } = editor;
      if (view.re !== scene.home.re || view.im !== scene.home.im || Number(view.zoom) !== 1) editor.explore(scene.home, { label: label ?? "the change of formula", gesture });
      showIf("old-path", !scene.julia && !scene.buddhabrot && scene.keyframes.some(({ doublings }) => doublings > 3));
    };
    const names = schema.definitions?.["step"]?.examples ?? [];
    const formulaFirst = { properties: { formula: {}, ...schema.properties?.["fractal"]?.properties } };
    this.#fields = new Fields(element("fractal-keys", HTMLElement), formulaFirst, set, { formula: expressionControl("formula", [...names, "buddhabrot"], "z^3 - z + c"), parameters: parametersControl });
    this.#steps = new ListEditor(element("steps", HTMLElement), {
      noun: "step",
      schema: STEPS,
      fresh: () => ({ name: "burning-ship" }),
      change: (steps) => set("formula", Array.isArray(steps) && steps.length === 0 ? "mandelbrot" : steps),
      custom: { name: (change) => choiceControl("name", names, change) },
    });
    this.#tilt = new Fields(element("tilt-keys", HTMLElement), TILT, (key, value, gesture) => editor.set({ section: "keyframe", key, value: value ?? 0, gesture, scope: "long-fade" }));
    this.#picker = new ConstantPicker((value, gesture) => set("constant", value, gesture));
    this.#stretchFields = new Fields(element("stretch-keys", HTMLElement), STRETCH, async (key, value, gesture = newGesture()) => {
      const stretch = { ...this.#stretch, [key]: value ?? STRETCH.properties?.[key]?.default };
      await editor.set({ section: "keyframe", key: "stretch", value: key === "auto" ? (value ? "auto" : "none") : stretch, gesture });
      if (editor.onPath) return;
      const fixed = key === "auto" ? undefined : { factor: Number(stretch.factor), angle: Number(stretch.angle) };
      editor.explore({ ...editor.view, stretch: fixed }, { label: "the change of stretch", gesture });
    });
    onClicks({
      "julia-here": async () => {
        const [{ re, im }, gesture] = [editor.view, newGesture()];
        await set("julia", true, gesture, "the change to a Julia set");
        await set("constant", [re, im], gesture);
      },
      "new-path": () => {
        showIf("old-path", false);
        return searchFor(editor, "new-path", { label: "the new path" });
      },
      "keep-path": () => showIf("old-path", false),
    });
  }

  /** @param {import("./types.js").Settings} settings */
  show({ fractal, meaningless }) {
    const { julia, buddhabrot } = this.#editor.state.scene;
    const { formula } = fractal;
    const fractints = isMap(formula) && "fractint" in formula;
    const written = fractints || (typeof formula === "string" && /[^a-z-]/.test(formula));
    const unused = fractints ? ["power", "start", "while"] : written ? ["power", "functions"] : WRITTEN_KEYS;
    this.#fields.show(fractal, [...meaningless, ...(julia ? [] : ["constant"]), ...unused]);
    const steps = [formula].flat().map((step) => (isMap(step) ? step : { name: String(step) }));
    this.#steps.show(steps);
    showIf("step-group", !written && !buddhabrot);
    element("step-group", HTMLDetailsElement).open ||= steps.length > 1;
    showIf("constant-group", julia);
    showIf("julia-here", !julia && !buddhabrot);
    if (julia) this.#picker.show(fractal);
    const { stretch } = fractal;
    this.#stretch = isMap(stretch) ? { factor: String(stretch["factor"]), angle: String(stretch["angle"] ?? 0) } : { factor: "1", angle: this.#stretch.angle };
    this.#stretchFields.show({ ...this.#stretch, auto: stretch === "auto" }, stretch === "auto" ? ["factor", "angle"] : []);
  }

  viewChanged() {
    this.#tilt.show({ tilt: Math.round(this.#editor.tilt) });
  }
}
