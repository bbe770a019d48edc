// One history covers the view, the scene and the bookmarks.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { inProject, KEYFRAMES, SCENE, studioTests } from "./browser.mjs";

const inStudio = studioTests(SCENE);

inStudio("Undo takes back a pasted place, and not the edit before it", async (studio, page) => {
  await studio.marker(1).press("ArrowRight");
  await studio.hasKeyframes("0.0 1", "5.3 4", "10.0 16");
  await studio.shows("#zoom", "4×");
  await studio.paste("-0.7453, 0.1127, 700");
  await studio.shows("#zoom", "700×");
  await studio.undo("opening the location");
  await studio.shows("#zoom", /^4×/);
  await studio.hasKeyframes("0.0 1", "5.3 4", "10.0 16");
  await page.click("#redo");
  await studio.shows("#zoom", "700×");
});

inStudio("one Undo takes back a dropped location's view and its axis", async (studio) => {
  await studio.drop("spot.kfr", "Re: -0.7\nIm: 0.3\nZoom: 20\n");
  await studio.shows("#toast", "has taken");
  await studio.undo("opening the location");
  await studio.shows("#zoom", /^1×/);
  await studio.shows("#saved", /^saved/);
});

inStudio("one Undo takes back a stretch, or a change to a Julia set, with the view", async (studio, page) => {
  await studio.paste("-0.75, 0.1, 30");
  await studio.shows("#zoom", "30×");
  await page.click("#show-fractal");
  await studio.type("#stretch-keys [name=factor]", "2");
  await studio.holds("#location", /stretch/);
  await page.click("#undo");
  await studio.holds("#location", /zoom: 3e1$/);
  await page.click("#julia-here");
  await studio.holds("[name=constant]", /^-0.75, 0.1$/);
  await studio.undo("the change to a Julia set");
  await studio.holds("#location", /^centre: \[-0.75, 0.1\], zoom: 3e1$/);
  await studio.shows("#saved", /^saved/);
});

inStudio("a bookmark keeps a name that is typed just before a click, and comes back after its removal", async (studio, page) => {
  await page.click("#show-places");
  for (let i = 0; i < 2; i++) await page.click("#bookmark");
  await page.fill("#bookmarks .row:nth-child(2) input", "Mine");
  await studio.doubleClick(page.locator("#bookmarks .row").first().getByText("✕"));
  await studio.holds("#bookmarks input", /^Mine$/);
  await studio.undo("removing the bookmark");
  await studio.holds("#bookmarks .row:nth-child(2) input", /^Mine$/);
});

inStudio("a bookmark shows the same set after a restart, and after a change of formula", async (studio, page) => {
  await page.click("#strip", { position: { x: 280, y: 20 } });
  await page.click("#show-fractal");
  await page.locator("#fractal").waitFor();
  const time = Number(await page.getAttribute("#strip", "aria-valuenow"));
  const constant = await page.inputValue("[name=constant]");
  assert.ok(!studio.read("scene.yaml").includes(constant), "between keyframes it is none of theirs");
  await page.keyboard.press("b");
  await studio.shows("#toast", "Bookmarked");
  await studio.interrupt();
  await studio.start(["scene.yaml"]);
  for (const changes of [false, true]) {
    await page.click("#show-places");
    await page.getByRole("button", { name: "Go" }).click();
    await (changes ? studio.shows("#toast", "bookmark's formula") : page.locator(`#strip[aria-valuenow="${time.toFixed(2)}"]`).waitFor());
    await page.click("#show-fractal");
    await studio.holds("[name=constant]", new RegExp(`^${constant}$`));
    await page.uncheck("[name=julia]");
    await studio.shows("#toast", /removed .*constant/);
  }
}, { scene: readFileSync(inProject("scenes/julia-morph.yaml"), "utf8") });

inStudio("a released draft opens with its bookmarks, and says that the file has changed since", async (studio, page) => {
  await studio.interrupt();
  const bookmarks = [{ name: "Old", view: { re: "-1", im: "0", zoom: "7", rotation: 0 } }];
  studio.write(".scene.yaml.draft", JSON.stringify({ version: 1, drafts: [{ text: SCENE.replace("time: 5", "time: 6"), base: "0" }], bookmarks }));
  await studio.start(["scene.yaml"]);
  await page.locator("#draft-outdated").waitFor();
  await page.click("#restore");
  await page.click("#show-places");
  await page.getByRole("button", { name: "Go" }).click();
  await studio.shows("#zoom", "7×");
  await page.click("#show-render");
  await page.click("#start-render");
  await studio.shows("#render-status", "kept as scene-overwritten.yaml");
  assert.equal(studio.read("scene-overwritten.yaml"), SCENE);
});

inStudio("an outside edit that is undone is kept as a copy", async (studio) => {
  studio.write("scene.yaml", SCENE.replace("time: 5", "time: 7"));
  await studio.hasKeyframes("0.0 1", "7.0 4", "10.0 16");
  await studio.undo("the change from another editor");
  await studio.hasKeyframes(...KEYFRAMES);
  assert.equal(await studio.save(), SCENE);
  assert.match(studio.read("scene-overwritten.yaml"), /time: 7/);
});

for (const seed of [1, 2]) {
  inStudio(`after quick random edits the screen, the draft and the file agree (seed ${seed})`, async (studio, page) => {
    let state = seed;
    const below = (count) => (state = (state * 48271) % 2147483647) % count;
    const press = (key) => () => page.keyboard.press(key);
    const clickOn = (selector) => () => page.evaluate(([all, n]) => [...document.querySelectorAll(all)].at(n % document.querySelectorAll(all).length)?.click(), [selector, below(20)]);
    const moves = [
      ...["k", "k", "u", "Delete", ",", ".", ".", "+", "ArrowLeft", "Space", "b", "Control+z", "Control+z", "Control+y"].map(press),
      () => page.click("#strip", { position: { x: 20 + below(900), y: 20 } }),
      () => studio.paste(`-0.745, 0.113, ${2 + below(90)}`),
      clickOn("#palettes button"),
    ];
    await page.click("#show-colour");
    await page.locator("#colour").waitFor();
    for (let i = 0; i < 120; i++) await moves[below(moves.length)]();
    await page.click("#strip", { position: { x: 1, y: 20 } });
    await page.getByRole("radio", { name: "forest", exact: true }).click();
    await page.selectOption("#colour-keys [name=blend]", "rgb");
    while (!(await studio.ask("settings", { time: 0 })).colouring.blend.includes("rgb")) await studio.settled();
    await studio.ask("state");
    const { drafts } = JSON.parse(studio.read(".scene.yaml.draft"));
    assert.deepEqual([await studio.saved()], drafts.map(({ text }) => text));
    const { keyframes } = (await studio.ask("state")).scene;
    const shown = await page.locator("#markers button").evaluateAll((all) => all.map(({ title }) => title.split("zoom ")[1]));
    assert.deepEqual(shown, keyframes.map(({ zoom }) => zoom));
    assert.equal(studio.read("scene.yaml").match(/^ {2}- /gm).length, shown.length);
    await studio.shows('#palettes [aria-checked="true"]', "forest");
    for (let i = 0; i < 130; i++) await page.keyboard.press("Control+z");
    await page.locator("#undo:disabled").waitFor();
    assert.equal(await studio.save(), SCENE);
    await studio.hasKeyframes(...KEYFRAMES);
  });
}
