/** @typedef {import("./types.js").View} View */

/**
 * Resolves to null if a newer request overtook this one.
 * @param {string} action
 * @param {object} request
 */
async function post(action, request) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(`api/${action}`, { method: "POST", headers, body: JSON.stringify(request) }).catch(() => {
    throw new Error("The studio is not running. Start it again, and open the address that it prints.");
  });
  if (!response.ok) throw new Error((await response.text()) || response.statusText);
  return response.status === 204 ? null : response;
}

/**
 * @template T
 * @param {string} action
 * @param {object} [request]
 * @returns {Promise<T>}
 */
export async function ask(action, request = {}) {
  const response = await post(action, request);
  if (!response) throw new Error("That was cancelled by a newer request.");
  return response.json();
}

/**
 * A new request on a channel cancels the last, which then resolves to null.
 * @param {{channel: string, view: View, time: number, onPath: boolean, width: number, height: number,
 *   density: number}} request
 */
export async function picture(request) {
  const response = await post("picture", request);
  return response && createImageBitmap(await response.blob());
}
