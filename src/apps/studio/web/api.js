import { toast } from "./dom.js";

/** @typedef {import("./types.js").View} View */

/** Half of what a request may hold. */
const PIECE_BYTES = 1 << 19;

/** A newer request overtook this one, which is no news to the user. */
export class Overtaken extends Error {}

/** A refusal that is shown beside its field already. */
export class Shown extends Error {}

/**
 * Resolves to the answer's bytes, or to null if a newer request overtook this one.
 * @param {string} action
 * @param {object} request
 */
async function post(action, request) {
  const headers = { "Content-Type": request instanceof ArrayBuffer ? "application/octet-stream" : "application/json" };
  const body = request instanceof ArrayBuffer ? request : JSON.stringify(request);
  if (typeof body === "string" && body.length > PIECE_BYTES) throw new Error("That is too long to send. Save it as a file, and drop that here.");
  /** @returns {never} */
  const unanswered = () => {
    throw new Error("The studio is not running. Start it again, and open the address that it prints.");
  };
  const response = await fetch(`api/${action}`, { method: "POST", headers, body }).catch(unanswered);
  // An answer is cut off if the studio stops, or if the page reloads, while it is being read.
  const answer = await response.arrayBuffer().catch(unanswered);
  if (!response.ok) throw new Error(new TextDecoder().decode(answer) || response.statusText);
  return response.status === 204 ? null : answer;
}

/**
 * @template T
 * @param {string} action
 * @param {object} [request]
 * @returns {Promise<T>}
 */
export async function ask(action, request = {}) {
  const answer = await post(action, request);
  if (!answer) throw new Overtaken();
  return JSON.parse(new TextDecoder().decode(answer));
}

/**
 * A new request on a channel cancels the last, which then resolves to null.
 * @param {{channel: string, width: number, height: number, view?: View, time?: number, onPath?: boolean, seed?: number,
 *   density?: number, writing?: boolean, name?: string}} request
 */
export async function picture(request) {
  const answer = await post("picture", request);
  return answer && createImageBitmap(new Blob([answer]));
}

/**
 * Left and right in turn, 48,000 of each a second.
 * @param {number} time
 * @param {number} seconds
 */
export async function sound(time, seconds) {
  const answer = await post("sound", { time, seconds });
  return new Float32Array(answer ?? new ArrayBuffer(0));
}

/**
 * Copies a file to beside the scene, and resolves to the name that it has there.
 * @param {File} file
 */
async function upload(file) {
  for (let offset = 0; ; offset += PIECE_BYTES) {
    const query = `name=${encodeURIComponent(file.name)}&size=${file.size}&offset=${offset}`;
    /** @type {{name: string}} */
    const { name } = await ask(`upload?${query}`, await file.slice(offset, offset + PIECE_BYTES).arrayBuffer());
    if (name) return name;
  }
}

/**
 * Uploads a file for one use, and removes the copy again if that is refused.
 * @template T
 * @param {File} file
 * @param {(name: string) => Promise<T>} use
 */
export async function withUpload(file, use) {
  const name = await upload(file);
  try {
    return await use(name);
  } catch (error) {
    await ask("take-back-upload", { name });
    throw error;
  }
}

/** A message without its place in the scene's file, which the user of the page does not see. @param {string} message */
export const unplaced = (message) => message.replace(/^.*?\.ya?ml:\d+:\d+: /, "");

/**
 * What to tell the user of an error. Refusals are plain `Error`s. Anything else, such as a `TypeError`, is a fault of the
 * page's own, and goes to the console too.
 * @param {unknown} error
 */
export function messageOf(error) {
  const isRefusal = error instanceof Error && error.name === "Error";
  if (!isRefusal) console.error(`${error}\n${error instanceof Error ? error.stack : ""}`);
  return error instanceof Error ? error.message : String(error);
}

/** @param {unknown} error */
export function report(error) {
  if (!(error instanceof Overtaken || error instanceof Shown)) toast(messageOf(error));
}
