// The other tests are worth only as much as their harness notices.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { launch, SCENE, Studio } from "./browser.mjs";

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

const never = () => new Promise(() => {});
const FAULTS = {
  "a server that dies": [(studio) => studio.server.kill("SIGKILL"), /died, with SIGKILL/],
  "an error that the page catches": [(studio) => studio.page.evaluate(() => import("./api.js").then(({ report }) => report(new TypeError("slip")))), /TypeError: slip/],
  "an error that it does not": [(studio) => studio.page.evaluate(() => void setTimeout(() => [].pop().length)), /TypeError/],
  "an answer of 500": [(studio) => studio.page.route("**/api/state", (route) => route.fulfill({ status: 500 })), /answered with 500/],
};

for (const [name, [cause, said]] of Object.entries(FAULTS)) {
  test(`a test fails on ${name}`, { timeout: 60000 }, async () => {
    const studio = await Studio.open(browser, SCENE);
    await assert.rejects(studio.guard(() => Promise.resolve(cause(studio)).then(never)), said);
    await assert.rejects(studio.close(), said);
  });
}
