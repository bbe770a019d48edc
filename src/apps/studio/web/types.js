// What the server sends; src/apps/studio/messages.cpp writes most of it.

/**
 * A view with every digit, as text.
 * @typedef {{re: string, im: string, zoom: string, rotation: number, stretch?: {factor: number, angle: number}}} View
 */

/**
 * @typedef {{view: View, tilt: number}} Camera
 * @typedef {{view: View, time: number, onPath: boolean}} Spot Where the user is, in the plane and in time.
 * @typedef {{name: string, description: string, colours: string[]}} Palette
 * @typedef {{time: number, zoom: string, doublings: number, ease: string, landmark: string, autoStretch: boolean}} Keyframe
 * @typedef {{from: number, to: number, dissolve: number, file: string}} Shot
 * @typedef {{width: number, height: number, duration: number, end: number, length: number, shots: Shot[], shot: number,
 *   flip: boolean, julia: boolean, buddhabrot: boolean,
 *   sound: boolean, home: View, warnings: string[], keyframes: Keyframe[]}} Scene
 *   Of the chosen shot. Its timeline's `duration` takes in any keyframes after the video's `end`, and a bounce has twice that `length`.
 * @typedef {{name: string, view: View}} Bookmark
 * @typedef {{file: string, path: string, draftIsOutdated: boolean, revision: number, unsaved: boolean, edited: boolean, conflict: boolean, draft: boolean,
 *   error: string, trouble: string, canUndo: boolean, canRedo: boolean, bookmarks: Bookmark[]}} DocumentState
 * @typedef {{phase: string, fraction: number, message: string, film: string}} RenderState
 * @typedef {{document: DocumentState, scene: Scene, render: RenderState, choosing: boolean, offered: string, serial: number,
 *   notice?: string, spot?: Spot | null}} State
 * @typedef {{speed: number[], loudness: number[], beats: number[], bars: number[], sections: number[],
 *   captions: [number, number][]}} Tracks
 */

/**
 * A value of a scene. The server sends every scalar as text, and null removes a key.
 * @typedef {string | number | boolean | null | unknown[] | {[key: string]: unknown}} Value
 * @typedef {Record<string, Value>} Values
 * @typedef {{video: Values, fractal: Values, colouring: Values, music: Values[], annotations: Values[] | null,
 *   meaningless: string[]}} Settings
 */

/**
 * The part of JSON Schema that the scene's schema uses.
 * @typedef {{description?: string, default?: Value, enum?: (string | number)[], "x-choices"?: string[], examples?: string[], $ref?: string,
 *   allOf?: Schema[], type?: string | string[], items?: Schema, maxItems?: number, "x-slider"?: number,
 *   properties?: Record<string, Schema>, definitions?: Record<string, Schema>}} Schema
 */

export {};
