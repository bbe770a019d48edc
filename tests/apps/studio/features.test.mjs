// Landmarks, terrain, written formulas, hybrids, shots and labels, with no YAML typed.
import assert from "node:assert/strict";

import { SCENE, studioTests } from "./browser.mjs";

const inStudio = studioTests(SCENE);

async function atPoint(page, choice, position) {
  await page.click("#pick");
  await page.click("#stage", { position });
  await page.getByRole("button", { name: choice }).click();
}

inStudio("a point leads to a morph, which a drag tilts", async (studio, page) => {
  await studio.paste("-1.7684, 0.0017, 800");
  await studio.shows("#zoom", "800×");
  await atPoint(page, "Dive to a morph here");
  await page.locator('#markers [data-landmark="morph"][aria-pressed="true"]').waitFor();
  await page.keyboard.down("Shift");
  await page.mouse.move(500, 300);
  await page.mouse.down();
  await page.mouse.move(500, 150, { steps: 4 });
  await page.mouse.up();
  await page.keyboard.up("Shift");
  assert.match(await studio.saved(), /landmark: julia[^]*landmark: morph[^]*tilt: 4\d/);
  await studio.undo("the change of tilt");
  await studio.undo("the dive");
  await studio.shows("#zoom", "800×");
  await atPoint(page, "Dive to a small copy here");
  await page.locator('#markers [data-landmark="minibrot"]').waitFor();
});

inStudio("a label goes on the point that was clicked", async (studio, page) => {
  await atPoint(page, "Add a label here");
  await page.locator("[name=label]:focus").waitFor();
  await page.keyboard.type("Here: {1}");
  const [, re, im] = /label: "Here: \{1\}", point: \[(.*), (.*?)\]/.exec(await studio.save());
  assert.ok(Math.hypot(re - -0.745, im - 0.113) < 0.03);
});

inStudio("a formula and a colouring take effect as they are typed, and a mistake shows in place", async (studio, page) => {
  await page.click("#show-fractal");
  await page.fill("[name=formula-expression]", "z^3 + sinn(c)");
  await studio.shows("#fractal .refusal", /^Formula: .*sinn/);
  await page.fill("[name=formula-expression]", "z^3 - z + c");
  await studio.shows("#saved", "not saved");
  assert.equal(await page.locator("#fractal .refusal:visible").count(), 0);
  await page.click("#show-colour");
  await page.fill("#colour-keys > label [name=method-expression]", "count/40");
  const text = await studio.save();
  for (const part of [/formula: "z\^3 - z \+ c"/, /method: "count\/40"/]) assert.match(text, part);
});

inStudio("a formula of Fractint's takes other functions", async (studio, page) => {
  await page.click("#show-fractal");
  await studio.type("#fractal [name=functions]", "[cos]");
  assert.match(await studio.saved(), /functions: \[cos\]/);
  await studio.showsItsScene();
}, { scene: `fractal: {formula: {fractint: "z = pixel: z = fn1(z) + pixel, |z| < 64"}, functions: [sqr]}\n${SCENE}` });

inStudio("statements on several lines can be edited on one", async (studio, page) => {
  await page.click("#show-fractal");
  await studio.holds("[name=formula-expression]", /^w = z\^2, z = w \+ c$/);
  await studio.type("#fractal [name=while]", "re(z) < 9");
  assert.match(await studio.saved(), /while: "?re\(z\) < 9/);
  await studio.showsItsScene();
}, { scene: `fractal:\n  formula: |\n    w = z^2  # the square\n    z = w + c\n${SCENE}` });

inStudio("a scene with a written colouring opens", (studio) => studio.showsItsScene(), { scene: `${SCENE}colouring: {method: count/40}\n` });

inStudio("the Burning Ship starts upright, and is offered a path of its own", async (studio, page) => {
  await page.click("#show-fractal");
  await page.selectOption("[name=formula]", "burning-ship");
  await page.locator("#old-path").waitFor();
  assert.match(await studio.saved(), /flip: true/);
  await page.click("#new-path");
  await studio.shows("#saved", "not saved");
  const { keyframes, duration } = (await studio.ask("state")).scene;
  // The seed is random, and the nearest small ship may be well short of the depth asked for. The old path had 4 doublings.
  assert.ok(keyframes.at(-1).doublings > 6, `${keyframes.at(-1).doublings} doublings`);
  assert.equal(duration, 10);
});

inStudio("a hybrid's steps and the interior's palette can be chosen", async (studio, page) => {
  await page.click("#show-fractal");
  await page.click("#step-group summary");
  await page.getByRole("button", { name: "Add a step" }).click();
  await studio.type("#steps .item:first-child [name=repeat]", "2");
  await page.click("#show-colour");
  await page.selectOption("#interior [name=method]", "period");
  await page.selectOption("#interior [name=palette]", "gold");
  const text = await studio.save();
  for (const part of [/mandelbrot, repeat: 2\},\s*\{name: burning-ship/, /interior: \{method: period.*palette: gold/]) assert.match(text, part);
});

inStudio("shots are added, changed, put in order, dissolved and undone", async (studio, page) => {
  await studio.paste("-1.75, 0, 30");
  await studio.shows("#zoom", "30×");
  await page.click("#show-shots");
  await page.click("#add-shot");
  await studio.shows("#clock", "Shot 2, 0:00.0 / 0:05.0");
  await studio.type('[aria-label="shot 2"] [name=dissolve]', "1");
  await studio.shows("#shot-list", "2: 0:09.0 to 0:14.0");
  await page.getByRole("button", { name: "Move shot 2 up" }).click();
  await studio.shows("#shot-list", "2: 0:04.0 to 0:14.0");
  await page.click("#show-colour");
  await page.getByRole("radio", { name: "gold", exact: true }).click();
  await studio.paste("-1.75, 0, 60");
  await studio.shows("#zoom", "60×");
  await page.click("#add");
  await studio.hasKeyframes("0.0 30", "3.0 60");
  assert.match(await studio.saved(), /palette: gold[^]*time: 10, zoom: 16/);
  assert.equal(JSON.parse(studio.run("info", "scene.yaml", "--json")).shots.length, 2);
  for (let i = 0; i < 6; i++) await page.keyboard.press("Control+z");
  await studio.shows("#clock", /^0:00.0 \/ 0:10.0/);
  assert.equal(await studio.save(), SCENE);
});
