// Controls that are built from the scene's schema.

import { make } from "./dom.js";

/** @typedef {import("./types.js").Schema} Schema */
/** @typedef {import("./types.js").Value} Value */
/** @typedef {import("./types.js").Values} Values */
/** @typedef {(value: Value, gesture?: string) => Promise<unknown>} Change */
/** @typedef {{element: HTMLElement, show: (value: Value) => void}} Control */
/** @typedef {(change: Change) => Control} CustomControl */

const OTHER_SPELLINGS = ["center", "gray", "color"];
let gestures = 0;

/** A name for one drag, which is undone as a whole. */
export const newGesture = () => `${performance.timeOrigin} ${++gestures}`;

/** @type {(value: unknown) => value is Values} */
export const isMap = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * The schema with every reference replaced by what it names. `$ref` stays, to say what kind of value it is.
 * @param {Schema} schema
 * @param {Record<string, Schema>} definitions
 * @returns {Schema}
 */
export function resolved(schema, definitions) {
  const reference = schema.$ref ?? schema.allOf?.[0]?.$ref;
  const whole = { ...definitions[reference?.split("/").at(-1) ?? ""], ...schema, ...(reference && { $ref: reference }) };
  const properties = Object.entries(whole.properties ?? {}).map(([key, each]) => [key, resolved(each, definitions)]);
  return { ...whole, properties: Object.fromEntries(properties), ...(whole.items && { items: resolved(whole.items, definitions) }) };
}

/** @type {(value: unknown) => string} */
const asText = (value) => (Array.isArray(value) ? value.map(asText).join(", ") : isMap(value) ? JSON.stringify(value) : String(value ?? ""));

/**
 * Commas make a list where the key takes one, and nothing at all brings the default back.
 * @param {string} text
 * @param {Schema} schema
 * @returns {Value}
 */
function fromText(text, schema) {
  if (/^\s*[{[]/.test(text) && schema.type !== "string" && schema.$ref) return JSON.parse(text.trim().startsWith("{") ? `[${text}]` : text);
  const listed = text.includes(",") && (schema.type === undefined || schema.type.includes("array"));
  return listed ? text.split(",").map((part) => part.trim()) : text.trim() || null;
}

/**
 * A field that is refused keeps its text, and is marked.
 * @param {HTMLInputElement | HTMLTextAreaElement} field
 * @param {(text: string) => Promise<unknown>} change
 * @returns {Control}
 */
export function textControl(field, change) {
  let [typing, shown] = [false, ""];
  field.addEventListener("input", () => (typing = true));
  field.addEventListener("blur", () => (typing = false));
  field.addEventListener("change", () => {
    [typing, field.ariaInvalid] = [false, null];
    void change(field.value).catch((error) => {
      field.ariaInvalid = "true";
      throw error;
    });
  });
  return {
    element: field,
    show(value) {
      if (typing || (field.ariaInvalid && asText(value) === shown)) return;
      Object.assign(field, { value: (shown = asText(value)), ariaInvalid: null });
    },
  };
}

/**
 * Sends each step of a drag.
 * @param {HTMLInputElement} input
 * @param {(value: string, gesture: string) => unknown} change
 * @returns {Control}
 */
export function liveControl(input, change) {
  let gesture = "";
  input.addEventListener("input", () => void change(input.value, (gesture ||= newGesture())));
  input.addEventListener("change", () => (gesture = ""));
  return { element: input, show: (value) => gesture || (input.value = asText(value)) };
}

/**
 * @param {string} name
 * @param {(string | number)[]} choices
 * @param {Change} change
 * @returns {Control}
 */
export function choiceControl(name, choices, change) {
  // For a value that the file gives and the list lacks.
  const other = make("option", { disabled: true, hidden: true });
  const select = make("select", { name, onchange: () => change(select.value) }, ...choices.map((each) => make("option", {}, String(each))), other);
  return {
    element: select,
    show(value) {
      other.text = typeof value === "object" && value !== null ? "custom" : asText(value);
      select.value = other.text;
    },
  };
}

/**
 * @param {string} name
 * @param {Schema} schema
 * @param {Change} change
 * @returns {Control}
 */
function controlFor(name, schema, change) {
  const choices = schema.enum ?? schema["x-choices"] ?? (schema.$ref?.endsWith("/size") ? undefined : schema.examples);
  if (choices) return choiceControl(name, choices, change);
  if (schema.type === "boolean") {
    const box = make("input", { name, type: "checkbox", onchange: () => change(box.checked) });
    return { element: box, show: (value) => (box.checked = /^(true|yes|on)$/i.test(asText(value))) };
  }
  const slider = schema["x-slider"];
  const field = make("input", { spellcheck: false, autocomplete: "off", placeholder: asText(schema.default), ...(slider ? { ariaLabel: `${name}, as a number` } : { name }) });
  const text = textControl(field, async (typed) => change(fromText(typed, schema)));
  if (!slider) return text;
  const range = liveControl(make("input", { name, type: "range", min: "0", max: String(slider), step: slider > 10 ? "5" : "0.01" }), change);
  return { element: make("span", { className: "pair" }, range.element, field), show: (value) => [range, text].forEach((each) => each.show(value)) };
}

/** A labelled control for each key of a map. */
export class Fields {
  /** @type {{key: string, schema: Schema, label: HTMLElement, control: Control}[]} */
  #rows = [];

  /**
   * @param {HTMLElement} parent
   * @param {Schema | undefined} schema
   * @param {(key: string, value: Value, gesture?: string) => Promise<unknown>} change
   * @param {Record<string, CustomControl | null>} [custom] Null for a key that is edited elsewhere.
   */
  constructor(parent, schema, change, custom = {}) {
    for (const [key, each] of Object.entries(schema?.properties ?? {})) {
      if (OTHER_SPELLINGS.includes(key) || custom[key] === null) continue;
      /** @type {Change} */
      const send = (value, gesture) => change(key, value, gesture);
      const control = custom[key]?.(send) ?? controlFor(key, each, send);
      const name = key.charAt(0).toUpperCase() + key.slice(1).replaceAll("_", " ");
      const label = control.element.matches("div") ? control.element : make("label", { className: "field", title: each.description ?? "" }, name, control.element);
      parent.append(label);
      this.#rows.push({ key, schema: each, label, control });
    }
  }

  /**
   * @param {Values} values
   * @param {string[]} [hidden]
   */
  show(values, hidden = []) {
    for (const { key, schema, label, control } of this.#rows) {
      label.hidden = hidden.includes(key);
      control.show(values[key] ?? schema.default ?? null);
    }
  }
}
