// Loops, the map browser, single cells, and the 3D view's context.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../scripts/lib/browser.js";
import {
  answer,
  button,
  example,
  exported,
  finish,
  give,
  resultDrawn,
  suite,
  written,
} from "./support.js";

const inPage = await suite();
const MAP = join(ROOT, "assets/examples/simulated_loops.bg2.gz");
const place = (page) => page.locator(".map-browser [role=status]");
const small = "#/example/loops?analysis=fold&region=simulated:0-600kb";

async function changed(locator, action) {
  const before = await locator.textContent();
  await action();
  await locator.filter({ hasNotText: before }).waitFor();
}

inPage("loops have facing motifs, and go on to ask what binds there", async (page) => {
  await finish(page, example(page, "Loops"));
  assert.match(await answer(page), /has (\d+) loops and \d+ boundaries; .* in \1 of the \1 loops/);
  assert.match(String((await exported(page, "loops.bedpe")).content), /\tconvergent\n/);
  await finish(page, button(page, "What binds at my loops?"));
  assert.match(await page.locator(".results").textContent(), /Inputanchors\.bed/);
  await page.getByRole("link", { name: /Back to “Where are the loops/ }).click();
  await place(page).filter({ hasText: "simulated" }).waitFor();
});

inPage("the map zooms, pans, tells its values and folds what is dragged", async (page) => {
  await finish(page, example(page, "Loops"));
  const map = page.locator(".contacts");
  await changed(place(page), () => button(page, "Zoom in").click());
  await changed(place(page), () => map.press("ArrowRight"));
  await page.getByRole("combobox", { name: "Show" }).selectOption("1");
  await map.getByText("observed / expected").first().waitFor();
  await map.locator("image").first().scrollIntoViewIfNeeded();
  const { x, y, width, height } = await map.locator("image").first().boundingBox();
  await page.mouse.move(x + width / 4, y + height / 2);
  await page
    .locator(".map-readout", { hasText: /simulated:[\d,]+ with [\d,]+: [\d.]+ / })
    .waitFor();
  await page.keyboard.down("Shift");
  await page.mouse.down();
  await page.mouse.move(x + (3 * width) / 4, y + height / 2, { steps: 4 });
  await page.mouse.up();
  await page.locator(".question", { hasText: "folded" }).waitFor();
  await resultDrawn(page);
  const rows = String((await exported(page, "structure.tsv")).content)
    .trim()
    .split("\n");
  assert.ok(rows.length > 25 && rows.length < 40, `${rows.length} rows`);
});

inPage("two maps are shown side by side and as a ratio", async (page) => {
  await give(page, MAP, written("second.bg2.gz", readFileSync(MAP)));
  await finish(page);
  await page.locator(".contacts image").nth(1).waitFor();
  await page.getByRole("combobox", { name: "Show" }).selectOption("2");
  await page.locator(".contacts image").nth(1).waitFor({ state: "detached" });
  await page.getByRole("heading", { name: "Against second.bg2.gz" }).waitFor();
});

inPage(
  "cells follow each other, and two loci have a distribution",
  { route: `${small}&ensemble=5` },
  async (page) => {
    await resultDrawn(page);
    await button(page, "Next cell").click();
    await page.getByText("Cell 2 of 5").waitFor();
    await page.locator(".crosshair").hover({ position: { x: 20, y: 200 } });
    await page.locator(".distances svg").waitFor();
    const pdb = String((await exported(page, "ensemble.pdb")).content);
    assert.equal(pdb.match(/^MODEL/gm).length, 5);
  },
);

inPage(
  "a lost WebGL context comes back",
  {
    route: small,
    inWorkers: () => {
      const getContext = OffscreenCanvas.prototype.getContext;
      OffscreenCanvas.prototype.getContext = function (...all) {
        self.lastContext = getContext.apply(this, all);
        return self.lastContext;
      };
    },
  },
  async (page) => {
    await resultDrawn(page);
    // The browser only gives a context back if its loss was answered.
    const loseAndRestore = async () => {
      const extension = self.lastContext?.getExtension("WEBGL_lose_context");
      if (!extension) return false;
      const { canvas } = self.lastContext;
      const after = (name) =>
        new Promise((done) => canvas.addEventListener(name, () => setTimeout(done, 100)));
      await Promise.all([after("webglcontextlost"), extension.loseContext()]);
      await Promise.all([after("webglcontextrestored"), extension.restoreContext()]);
      return true;
    };
    const lost = await Promise.all(page.workers().map((worker) => worker.evaluate(loseAndRestore)));
    assert.ok(lost.includes(true));
    const canvas = page.locator(".results canvas");
    for (let tries = 0; tries < 100; tries++) {
      if ((await canvas.screenshot()).length > 20_000) return;
      await page.waitForTimeout(100);
    }
    assert.fail("the structure was not drawn again");
  },
);
