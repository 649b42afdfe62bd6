// Loops, the map browser, single cells, and the 3D view's context.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DATA, ROOT } from "../../scripts/lib/browser.js";
import {
  answer,
  button,
  example,
  exported,
  finish,
  give,
  needsData,
  openForm,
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
  await page.getByText("How is the chromosome folded?").click();
  await finish(page);
  await page.locator(".contacts image").nth(1).waitFor();
  await page.getByRole("combobox", { name: "Show" }).selectOption("2");
  await page.locator(".contacts image").nth(1).waitFor({ state: "detached" });
  await page.getByRole("heading", { name: "Against second.bg2.gz" }).waitFor();
});

inPage("two maps show what changed, a row zooms to its loop, and a motif follows", async (page) => {
  await finish(page, example(page, "Two Hi-C maps"));
  assert.match(
    await answer(page),
    /^Of \d+ loops tested, 11 are stronger in before and 0 in after/,
  );
  await page.locator(".contacts image").nth(1).waitFor();
  assert.equal(await page.locator(".contacts").getByText("Insulation").count(), 2);
  await page.getByRole("combobox", { name: "Show" }).selectOption("2");
  await page.locator(".contacts").getByText("ratio at equal depth").waitFor();

  await page.getByText("All loops").click();
  const row = page.locator(".listing tbody tr").nth(3);
  const [, , start, , , end] = (await row.locator("td").allTextContents()).map(Number);
  await changed(place(page), () => row.click());
  const shown = (await place(page).textContent()).replaceAll(",", "").match(/:(\d+)-(\d+)/);
  assert.ok(shown[1] <= start + 1 && end <= shown[2] && shown[2] - shown[1] < 1.5e6, shown[0]);

  await finish(page, button(page, "Which motifs set the changed anchors apart?"));
  assert.match(await answer(page), /CTCF|GATA/);
});

inPage("two dropped maps are compared, and one alone has compartments", async (page) => {
  const [before, after] = ["before", "after"].map((name) =>
    join(ROOT, `assets/examples/${name}.simulated.bg2.gz`),
  );
  await give(page, before, after);
  await finish(page);
  assert.match(await answer(page), /^Of \d+ loops/);
  await openForm(page);
  await page.getByText("Which parts are active, and which silent?").click();
  await finish(page);
  assert.match(await answer(page), /simulated has compartments/);
  await page.locator(".contacts").getByText("Eigenvector").waitFor();
  const track = String((await exported(page, "compartments.bedgraph")).content);
  assert.match(track, /^simulated\t0\t50000\t-?\d/);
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

inPage("the map goes to a gene or a loop, and to no place that it lacks", async (page) => {
  const gene = (chromosome, name) =>
    `${chromosome}\t.\tgene\t700001\t710000\t.\t+\t.\tgene_id "${name}"; gene_name "${name}";\n`;
  await give(page, MAP, written("genes.gtf", gene("simulated", "PCNA") + gene("chr5", "TERT")));
  await page.getByText("Where are the loops and domains?").click();
  await finish(page);
  const shown = async () =>
    (await place(page).textContent())
      .replaceAll(",", "")
      .match(/:(\d+)-(\d+)/)
      .slice(1)
      .map(Number);
  const goTo = async (text) => {
    await page.getByLabel("Go to a place on the map").fill(text);
    await page.keyboard.press("Enter");
  };
  for (const [text, message] of [
    ["chr5:1Mb-2Mb", '"chr5" is no chromosome of the map'],
    ["TERT", "is on chr5, which the map lacks"],
  ]) {
    await goTo(text);
    await page.getByRole("alert").filter({ hasText: message }).waitFor();
    assert.match(await place(page).textContent(), /^simulated:/);
  }
  await changed(place(page), () => goTo("pcna"));
  assert.ok(Math.abs((await shown())[0] - 200_000) < 30_000);

  await page.getByText("All loops").click();
  const row = page.locator(".listing tbody tr").first();
  const [, , start, , , , end] = (await row.locator("td").allTextContents()).map(Number);
  await changed(place(page), () => row.click());
  const close = await shown();
  assert.ok(close[0] <= start + 1 && end <= close[1], `${close}`);
  await changed(place(page), () => button(page, "Zoom out").click());
  const ring = await page.locator(".contacts circle").first().boundingBox();
  await changed(place(page), () =>
    page.mouse.click(ring.x + ring.width / 2, ring.y + ring.height / 2),
  );
  assert.deepEqual(await shown(), close);

  await finish(page, button(page, "Fold this view"));
  assert.match(await answer(page), /simulated:\d+-\d+/);
  await openForm(page);
  await page.getByText("Where are the loops and domains?").click();
  assert.equal(await page.getByLabel("Region").inputValue(), "");
});

inPage(
  "two loci are picked by clicks or typed, and pointing leaves them",
  { route: small },
  async (page) => {
    await resultDrawn(page);
    const [canvas, readout] = [".results canvas", ".readout"].map((part) => page.locator(part));
    await canvas.scrollIntoViewIfNeeded();
    const { width, height } = await canvas.boundingBox();
    // Typing may scroll the page, so the canvas is found anew.
    const sweep = async (from, to) => {
      await canvas.hover({ position: { x: from * width, y: height / 2 } });
      const { x, y } = await canvas.boundingBox();
      await page.mouse.move(x + to * width, y + height / 2, { steps: 30 });
    };
    const type = async (label, text) => {
      await page.getByLabel(label).fill(text);
      await page.keyboard.press("Enter");
    };
    await type("First locus", "110kb");
    await readout.getByText(/^simulated:100,001-110,000$/).waitFor();
    await sweep(0.01, 0.99);
    await readout.getByText(/^simulated:100,001-110,000 and /).waitFor();
    await type("Second locus", "simulated:510,000");
    await readout.getByText("and simulated:500,001-510,000").waitFor();
    await sweep(0.99, 0.01);
    assert.match(
      await readout.textContent(),
      /^simulated:100,001-110,000 and simulated:500,001-510,000: /,
    );
    await type("Second locus", "chr5:100");
    await readout.getByText("no locus at").waitFor();

    await button(page, "Clear").click();
    const fields = ["First locus", "Second locus"].map((label) => page.getByLabel(label));
    for (let at = 1; at < 100 && !(await fields[1].inputValue()); at++)
      await canvas.click({ position: { x: (at * width) / 100, y: height / 2 } });
    const picked = await Promise.all(fields.map((field) => field.inputValue()));
    await sweep(0.01, 0.99);
    assert.ok((await readout.textContent()).startsWith(`${picked.join(" and ")}: `));
  },
);

inPage(
  "on a phone, two taps pick two loci",
  { route: small, context: { viewport: { width: 375, height: 740 }, hasTouch: true } },
  async (page) => {
    await resultDrawn(page);
    const canvas = page.locator(".results canvas");
    const { width, height } = await canvas.boundingBox();
    const fields = ["First locus", "Second locus"].map((label) => page.getByLabel(label));
    for (let at = 1; at < 50 && !(await fields[1].inputValue()); at++)
      await canvas.tap({ position: { x: (at * width) / 50, y: height / 2 } });
    const picked = await Promise.all(fields.map((field) => field.inputValue()));
    assert.notEqual(picked[0], picked[1]);
    await page
      .locator(".readout")
      .getByText(`${picked.join(" and ")}: `)
      .waitFor();
  },
);

inPage("CTCF binds at the loops of a real map, whose peaks mark them", needsData, async (page) => {
  const files = [
    "hic/conditions/GM12878.chr20.25kb.tsv.gz",
    "human/hg19_chr20.2bit",
    "human/CTCF.bed.gz",
  ];
  await give(page, ...files.map((name) => `${DATA}/${name}`));
  await page.getByText("Where are the loops and domains?").click();
  assert.equal(await page.getByLabel("Role of CTCF.bed.gz").inputValue(), "ctcf");
  await finish(page);
  assert.match(await page.locator(".results").textContent(), /summits of your CTCF peaks/);
  await finish(page, button(page, "What binds at my loops?"));
  assert.match(await answer(page), /CTCF/);
});
