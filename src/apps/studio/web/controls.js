// Controls that are built from the scene's schema.

import { messageOf, Overtaken, Shown } from "./api.js";
import { make } from "./dom.js";
import { labelOf } from "./labels.js";

/** @typedef {import("./types.js").Schema} Schema */
/** @typedef {import("./types.js").Value} Value */
/** @typedef {import("./types.js").Values} Values */
/** @typedef {(value: Value, gesture?: string) => Promise<unknown>} Change */
/** @typedef {{element: HTMLElement, show: (value: Value) => void}} Control */
/** @typedef {(change: Change) => Control} CustomControl */

const OTHER_SPELLINGS = ["center", "gray", "color"];
/** An expression is tried once typing has rested so long. */
const TYPING_MS = 300;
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

/** A decimal comma becomes a point, unless it could be one of thousands. @param {string} text */
export const withPoint = (text) => text.trim().replace(/^([+-]?\d+),(\d{1,2})$/, "$1.$2") || null;

/**
 * Commas make a list where the key takes one, and nothing at all brings the default back.
 * @param {string} text
 * @param {Schema} schema
 * @returns {Value}
 */
function fromText(text, schema) {
  if (/^\s*\[\s*[a-z][\w\s,]*\]\s*$/i.test(text) && schema.type !== "string") return text.match(/\w+/g) ?? null;
  if (/^\s*[{[]/.test(text) && schema.type !== "string" && schema.$ref) return JSON.parse(text.trim().startsWith("{") ? `[${text}]` : text);
  if (/\/(number|time)$/.test(schema.$ref ?? "")) return withPoint(text);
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
 * A choice of names, or an expression that takes effect as it is typed.
 * @param {string} name
 * @param {string[]} choices
 * @param {string} example
 * @returns {CustomControl}
 */
export const expressionControl = (name, choices, example) => (change) => {
  const field = make("input", { name: `${name}-expression`, ariaLabel: `Your own ${name}`, placeholder: `or type ${example}`, spellcheck: false, autocomplete: "off" });
  const choice = choiceControl(name, choices, change);
  let [timer, gesture] = [0, ""];
  /** @param {string} typed */
  const send = async (typed) => {
    clearTimeout(timer);
    if (typed.trim()) await change(typed.trim(), (gesture ||= newGesture()));
  };
  const text = textControl(field, send);
  field.addEventListener("input", () => {
    clearTimeout(timer);
    timer = window.setTimeout(() => void send(field.value), TYPING_MS);
  });
  field.addEventListener("focus", () => (gesture = ""));
  return {
    element: make("span", { className: "stack" }, choice.element, field),
    show(value) {
      const written = typeof value === "string" && !choices.includes(value);
      choice.show(written || (isMap(value) && "fractint" in value) ? "your own" : value);
      // The field has one line, so commas stand for the ends of lines between statements.
      text.show(written ? value.replace(/#.*/g, "").trim().replace(/,?\s*\n\s*(?=\w+\s*=[^=])/g, ", ").replace(/\s*\n\s*/g, " ") : "");
    },
  };
};

/**
 * @param {string} name
 * @param {Schema} schema
 * @param {Change} change
 * @returns {Control}
 */
function controlFor(name, schema, change) {
  if (name === "method" && schema["x-choices"]) return expressionControl(name, schema["x-choices"], "count/40")(change);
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

/** A labelled control for each key of a map. A refusal stays under its control until that changes. */
export class Fields {
  /** @type {{key: string, schema: Schema, label: HTMLElement, control: Control, refusal: HTMLElement, shown?: string}[]} */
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
      const [name, refusal] = [labelOf(key, each), make("p", { className: "refusal", role: "alert" })];
      /** @type {(value: Value, gesture?: string) => Promise<void>} */
      const send = async (value, gesture) => {
        try {
          await change(key, value, gesture);
          refusal.textContent = "";
        } catch (error) {
          if (error instanceof Overtaken || error instanceof Shown) throw error;
          refusal.textContent = `${name}: ${messageOf(error)}`;
          refusal.scrollIntoView({ block: "nearest" });
          throw new Shown();
        }
      };
      const control = custom[key]?.(send) ?? controlFor(key, each, send);
      const label = control.element.matches("div") ? control.element : make("label", { className: "field", title: each.description ?? "" }, name, control.element);
      parent.append(label, refusal);
      this.#rows.push({ key, schema: each, label, control, refusal });
    }
  }

  /**
   * @param {Values} values
   * @param {string[]} [hidden]
   */
  show(values, hidden = []) {
    for (const row of this.#rows) {
      const value = values[row.key] ?? row.schema.default ?? null;
      row.label.hidden = hidden.includes(row.key);
      if (row.shown !== asText(value)) row.refusal.textContent = "";
      row.shown = asText(value);
      row.control.show(value);
    }
  }
}
