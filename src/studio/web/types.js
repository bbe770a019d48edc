// What the server sends; src/studio/messages.cpp writes it.

/**
 * A view with every digit, as text.
 * @typedef {{re: string, im: string, zoom: string, rotation: number, stretch?: {factor: number, angle: number}}} View
 */

/**
 * @typedef {{palette: string, method: string, cycle: string, offset: number, outline: number,
 *   relief: number, light: number, interior: string}} Colouring
 * @typedef {{view: View, colouring: Colouring}} Camera
 * @typedef {{name: string, description: string, colours: string[]}} Palette
 * @typedef {{width: number, height: number, duration: number, flip: boolean, julia: boolean,
 *   keyframes: {time: number, zoom: string}[]}} Scene
 * @typedef {{file: string, revision: number, unsaved: boolean, conflict: boolean, error: string,
 *   canUndo: boolean, canRedo: boolean}} DocumentState
 * @typedef {{phase: string, fraction: number, message: string}} RenderState
 * @typedef {{document: DocumentState, scene: Scene, render: RenderState}} State
 */

export {};
