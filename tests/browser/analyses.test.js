// Every analysis and lesson as a user meets it, and every screen's accessibility.
import assert from "node:assert/strict";
import { join } from "node:path";
import axe from "axe-core";
import { DATA, ROOT } from "../../scripts/lib/browser.js";
import { seeded } from "../../scripts/lib/simulation.js";
import {
  TP73,
  button,
  cardsOf,
  example,
  exported,
  finish,
  give,
  needsData,
  openForm,
  openSection,
  resultDrawn,
  saved,
  suite,
  written,
} from "./support.js";

const inPage = await suite();

async function assertAccessible(page, screen) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  const grave = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  assert.deepEqual(
    grave.map(({ id, nodes }) => `${screen}: ${id} ${nodes[0].html.slice(0, 150)}`),
    [],
  );
  const spill = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  assert.ok(spill <= 0, `${screen} is ${spill} px too wide`);
}

inPage("the ribosomal genes give Rap1 by words, and a result serves as a prior", async (page) => {
  await finish(page, example(page, "Ribosomal genes"));
  const rap1 = (await cardsOf(page, "RAP1")).first();
  assert.match(await rap1.textContent(), /Best word/);
  await finish(page, button(rap1, "Refine"));
  assert.match(await (await cardsOf(page)).first().textContent(), /Posterior.*Prior/s);
});

// The next picture that is not blank. What a worker has drawn reaches the screen some frames later.
async function pictureAfter(canvas, before = Buffer.alloc(0)) {
  for (let tries = 0; tries < 50; tries++) {
    const picture = await canvas.screenshot();
    if (picture.length > 20_000 && !picture.equals(before)) return picture;
  }
  assert.fail("no new picture was drawn");
}

inPage("a Hi-C example folds, turns by keyboard and saves as PNG and PDB", async (page) => {
  await finish(page, example(page, "IMR90"));
  const canvas = page.locator(".results canvas[aria-busy=false]");
  const before = await pictureAfter(canvas);
  await canvas.press("ArrowLeft");
  await pictureAfter(canvas, before);
  const png = (await saved(page, button(page.locator(".scene"), "PNG"))).content;
  assert.equal(png.readUInt32BE(16), 3 * (await canvas.evaluate((element) => element.clientWidth)));
  assert.ok(png.length > 50_000, "the picture is blank");
  const pdb = String((await exported(page, "structure.pdb")).content);
  assert.ok(pdb.match(/^(ATOM|HETATM)/gm).length > 110);
});

inPage("the mouse turns the structure, and picks in it and in the map", async (page) => {
  await finish(page, example(page, "IMR90"));
  const [canvas, readout] = [".results canvas[aria-busy=false]", ".readout"].map((selector) =>
    page.locator(selector),
  );
  const before = await pictureAfter(canvas);
  await canvas.dragTo(canvas, {
    sourcePosition: { x: 5, y: 100 },
    targetPosition: { x: 5, y: 200 },
  });
  await pictureAfter(canvas, before);
  const { x, y, width, height } = await canvas.boundingBox();
  await page.mouse.move(x, y + height / 2);
  await page.mouse.move(x + width, y + height / 2, { steps: 40 });
  assert.match(await readout.textContent(), /^chr\w+:[\d,]+-[\d,]+$/);
  assert.equal(await page.locator(".crosshair i").count(), 2);
  await page.locator(".crosshair").hover({ position: { x: 20, y: 200 } });
  assert.match(await readout.textContent(), / and .* radii of gyration apart/);
});

inPage(
  "with no WebGL, the structure is shown flat",
  { inWorkers: () => (OffscreenCanvas.prototype.getContext = () => null) },
  async (page) => {
    await finish(page, example(page, "IMR90"));
    await page.getByText("the structure is shown flat").waitFor();
    assert.ok((await page.locator(".scene svg path").count()) > 100);
  },
);

inPage("a job that would not fit is foreseen, and runs once an offer is taken", async (page) => {
  const random = seeded(1);
  const letters = Array.from({ length: 60_000 }, () => "ACGT"[Math.floor(4 * random())]).join("");
  const record = (_, at) => `>s${at}\n${letters.slice(at, at + 450)}\n`;
  await give(page, written("many.fa", Array.from({ length: 45_000 }, record).join("")));
  await page.getByText("Which motifs come together?").click();
  assert.match(
    await page.locator(".forecast").textContent(),
    /45,000 sequences with 20,250,000 letters/,
  );
  await button(page, "Use the first 20,000 sequences").click();
  await page.locator(".forecast").waitFor({ state: "detached" });
  await page.getByText("Options", { exact: true }).click();
  await page.getByLabel("Known motifs", { exact: true }).selectOption("jaspar-diatoms");
  await finish(page);
  assert.match(
    await page.locator(".results").textContent(),
    /20,000 sequences of 450 bp, the first/,
  );
});

inPage("a resolution that is too fine is foreseen, with one that fits", async (page) => {
  const line = (_, at) => `${1000 * at}\t${1000 * (at + 1 + (at % 3))}\t5\n`;
  await give(page, written("fine.txt", Array.from({ length: 9000 }, line).join("")));
  await page.getByLabel("Resolution").fill("1kb");
  await page.getByLabel("Resolution").blur();
  assert.match(await page.locator(".forecast").textContent(), /would not fit in memory/);
  await button(page, "Fold at 5 kb").click();
  await page.locator(".forecast").waitFor({ state: "detached" });
  assert.equal(await page.getByLabel("Resolution").inputValue(), "5 kb");
});

inPage("a control that would not fit is foreseen", async (page) => {
  await give(page, TP73, written("control.bed", "chr1\t1000\t1100\n".repeat(1_100_000)));
  await page.getByLabel("Role of TP73.fa.gz").selectOption("input");
  await page.getByLabel("Role of control.bed").selectOption("control");
  await page.getByText(/The control's 1,100,000 peaks/).waitFor();
});

inPage("a comparison with too many matches is foreseen, with a number that fits", async (page) => {
  const motif = (_, at) => `>m${at}\nA [9 0 0 1 1]\nC [0 9 0 1 1]\nG [0 0 9 1 1]\nT [0 0 0 6 6]\n`;
  await give(page, written("many.jaspar", Array.from({ length: 2100 }, motif).join("")));
  await page.getByText("Options", { exact: true }).click();
  const matches = page.getByLabel(/^Matches/);
  await matches.fill("5000");
  await matches.blur();
  assert.match(await page.locator(".forecast").textContent(), /1,019 matches of each motif/);
  await button(page, "List 952 matches of each").click();
  await page.locator(".forecast").waitFor({ state: "detached" });
  assert.equal(await matches.inputValue(), "952");
});

inPage(
  "two chosen motifs give their spacing",
  { route: "#/example/tp73?analysis=pairs&pair=CATG,CWWG" },
  async (page) => {
    await resultDrawn(page);
    assert.match(
      await page.locator(".results").textContent(),
      /two motifs were sought.*CATG with CWWG/s,
    );
  },
);

inPage("peaks, a genome and a nucleosome track go to XPRIME", needsData, async (page) => {
  const files = ["peaks/Reb1.bed", "sacCer3.2bit", "nucleosome_calls.bw"];
  await give(page, ...files.map((name) => `${DATA}/yeast/${name}`));
  await finish(page);
  await openSection(page, "Discovered motifs");
  assert.match(await page.locator(".results").textContent(), /XPRIME searched.*nucleosome_calls/s);
});

inPage("values give the modules that explain them, with logos", needsData, async (page) => {
  await give(
    page,
    join(ROOT, "assets/examples/yeast_promoters.fa.gz"),
    `${DATA}/activity/yeast_salt_stress.tsv.gz`,
  );
  await page.getByText("Options").click();
  await page.getByRole("combobox", { name: "Known motifs" }).selectOption("jaspar-fungi");
  await finish(page);
  const card = (title) => page.locator(".card", { hasText: title });
  assert.match(await card("Module of high values").textContent(), /MSN[24]/);
  assert.match(
    await card("Module of low values").textContent(),
    /DOT6; DOT6 within 25 of SFP1; STB3/,
  );
  assert.equal(await card("Module of low values").locator(".logo svg").first().isVisible(), true);
});

inPage("a score with no values asks for some, and offers the peaks' signal", async (page) => {
  const peak = (at) =>
    `chrIV\t${at * 2000}\t${at * 2000 + 200}\t.\t0\t.\t${(at * 37) % 101}\t-1\t-1\t100\n`;
  const peaks = written("p.narrowPeak", Array.from({ length: 200 }, (_, at) => peak(at)).join(""));
  await give(page, peaks, join(ROOT, "assets/examples/sacCer3.2bit"));
  await page.getByText("Which motifs explain my values?").click();
  await button(page, "Use the peaks' own signal").click();
  await finish(page);
  assert.match(await page.locator(".results").textContent(), /No model explains the values/);
});

inPage(
  "a protein family gives a front whose points open their modules",
  needsData,
  async (page) => {
    await give(page, `${DATA}/protein/kinases.fa.gz`);
    await finish(page);
    const title = page.locator(".card h3");
    assert.match(await title.textContent(), /H-R-D/);
    const point = page.locator("[data-choice]").last();
    await point.dispatchEvent("click");
    assert.equal(await title.textContent(), await point.textContent());
  },
);

inPage(
  "a link runs its example with its settings",
  { route: "#/example/ctcf?analysis=pairs&max-gap=12" },
  async (page) => {
    await resultDrawn(page);
    assert.match(await page.locator(".results").textContent(), /gaps of 0 to 12 bp/);
    await openForm(page);
    const link = page.getByRole("link", { name: "Link to this example" });
    assert.match(await link.getAttribute("href"), /#\/example\/ctcf\?analysis=pairs.*max-gap=12/);
    await page.getByRole("link", { name: "About" }).click();
    await page.goBack();
    await resultDrawn(page);
    await page.setInputFiles(".drop input[type=file]", {
      name: "own.fa",
      mimeType: "",
      buffer: Buffer.from(">a\nACGT\n"),
    });
    await link.waitFor({ state: "detached" });
  },
);

inPage(
  "EM plays and pauses, and simulated data is scored against its truth",
  { route: "#/learn/em" },
  async (page) => {
    await button(page, "Play").click();
    await page.getByRole("heading", { name: "Step 2" }).waitFor();
    await button(page, "Pause").click();
    await page.getByRole("link", { name: "Simulate sequences" }).click();
    await finish(page, button(page, "Analyse these data"));
    await openSection(page, "Against the truth");
    assert.match(
      await page.locator(".results").textContent(),
      /are simulated.*Planted TGACTCAG.*Sensitivity/s,
    );
  },
);

for (const [colorScheme, width] of [
  ["light", 1440],
  ["dark", 390],
]) {
  inPage(
    `every screen is accessible, ${colorScheme} at ${width} px`,
    { context: { colorScheme, viewport: { width, height: 900 } } },
    async (page) => {
      await page.locator(".drop").waitFor();
      await assertAccessible(page, "the first screen");
      for (const name of ["IMR90", "Loops", "CTCF"]) {
        await finish(page, example(page, name));
        if (name === "CTCF") await cardsOf(page);
        await page.locator(".bar .menu summary").click();
        await assertAccessible(page, `${name}'s result`);
        await page.keyboard.press("Escape");
        await openForm(page);
        await page.getByText("Options", { exact: true }).click();
        await assertAccessible(page, name);
      }
      const lessons = [
        "logo",
        "em",
        "background",
        "repeats",
        "centre",
        "gaps",
        "pareto",
        "fold",
        "sequences",
        "contacts",
      ];
      for (const route of [
        "saved",
        "motifs",
        "benchmark",
        "about",
        "manual",
        "manual/formats",
        ...lessons.map((id) => `learn/${id}`),
      ]) {
        await page.evaluate(
          (route) =>
            new Promise((done) => ((onhashchange = done), (location.hash = `#/${route}`))).then(
              () => {},
            ),
          route,
        );
        await page.getByText(/^(Simulating|Opening the manual)…$/).waitFor({ state: "detached" });
        assert.equal(await page.locator(".fault").count(), 0, route);
        await assertAccessible(page, route);
      }
    },
  );
}
