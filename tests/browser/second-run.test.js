// One job after another in one tab. src/api/draft/tests.rs tries far more sequences of steps.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { DATA, ROOT } from "../../scripts/lib/browser.js";
import {
  CTCF,
  TP73,
  answer,
  button,
  cardsOf,
  example,
  exported,
  finish,
  give,
  needsData,
  openForm,
  resultDrawn,
  scratch,
  suite,
  written,
} from "./support.js";

const inPage = await suite();
const bundled = (name) => join(ROOT, "assets/examples", name);
const card = (page, name) => page.locator(".file", { has: page.getByText(name, { exact: true }) });
const changed = (page) => page.getByRole("list", { name: "Changed settings" });
const ask = (page, question) => page.getByRole("radio", { name: question }).check();
const report = async (page) => JSON.parse((await exported(page, "report.json")).content);
const inputs = async (page) => (await report(page)).inputs.map(({ name }) => name);

function peaks(name, chromosome, { width = 200, more = "" } = {}) {
  const line = (_, at) =>
    `${chromosome}\t${5000 * at + 1000}\t${5000 * at + 1000 + width}${more}\n`;
  return written(name, Array.from({ length: 100 }, line).join(""));
}

async function drop(page, ...files) {
  // Unlike a click, this event waits for nothing, and the page listens only once it has started.
  await page.locator(".drop").waitFor();
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"])
    await session.send("Input.dispatchDragEvent", { type, x: 300, y: 300, data });
}

inPage("REST after the yeast example is REST, with no fungal library", needsData, async (page) => {
  await finish(page, example(page, "Ribosomal genes"));
  await openForm(page);
  assert.match(await changed(page).textContent(), /Known motifsjaspar-fungi/);
  await give(page, `${DATA}/human/REST_GM12878.bed.gz`, `${DATA}/human/hg19_chr20.2bit`);
  await changed(page).waitFor({ state: "detached" });
  await finish(page);
  assert.match(await answer(page), /^The main motif is REST-like:/);
});

inPage("follow-ups start from the run on show, also after Compare and Reload", async (page) => {
  await give(page, CTCF);
  await ask(page, "Which motifs do my sequences share?");
  await button(page, "Run").click();
  await page.locator(".form-line").waitFor();
  await give(page, TP73);
  await resultDrawn(page);
  await card(page, "CTCF.fa.gz").getByText("From the last run, and not used").waitFor();
  await finish(page, button((await cardsOf(page)).first(), "Compare"));
  await page.reload();
  await resultDrawn(page);
  await finish(page, button(page.locator("article.card").first(), "Scan"));
  assert.deepEqual(await inputs(page), ["CTCF.fa.gz", "CTCF-like.meme"]);
  await openForm(page);
  await ask(page, "Which factors bind beside mine?");
  await finish(page);
  assert.deepEqual(await inputs(page), ["CTCF.fa.gz", "jaspar-vertebrates"]);
});

inPage(
  "a cell is scanned in its sample, and a lesson's motif in the lesson's data",
  async (page) => {
    await finish(page, example(page, "Three cell types"));
    await page.locator("[data-choice]", { hasText: "MEF2 in simulated_muscle" }).click();
    await finish(page, button(page.locator(".card"), "Scan"));
    assert.equal((await inputs(page))[0], "simulated_muscle.fa.gz");

    await page.getByRole("link", { name: "Learn" }).click();
    await page.locator('.learn nav a[href$="/gaps"]').click();
    await page.getByLabel("Range of gaps").fill("0");
    await page.locator(".results:not([aria-busy])", { hasText: /Gap(fixed at|mostly)/ }).waitFor();
    await button(page, "Scan").first().click();
    await resultDrawn(page);
    assert.doesNotMatch((await inputs(page))[0], /muscle/);
    await page.goBack();
    assert.equal(await page.getByLabel("Range of gaps").inputValue(), "0");
  },
);

inPage("the last run's genome is kept in sight only for input that fits it", async (page) => {
  await give(page, peaks("first.bed", "chrIV"), bundled("sacCer3.2bit"));
  await ask(page, "Where are the sites?");
  await finish(page);
  const genome = card(page, "sacCer3.2bit");
  await give(page, peaks("second.bed", "chrXV"));
  await genome.getByText("Kept from the last run").waitFor();
  assert.equal(await genome.getByRole("combobox").inputValue(), "genome");
  await give(page, peaks("human.bed", "chr4"));
  await genome.getByText("it has no place for 100 of the 100 peaks").waitFor();
  assert.ok(await button(page, "Run").isDisabled());
  await give(page, CTCF);
  await card(page, "human.bed").getByText("the run will not use it").waitFor();
  await ask(page, "Where are the sites?");
  await finish(page);
  assert.deepEqual(await inputs(page), ["CTCF.fa.gz", "jaspar-vertebrates"]);
});

inPage("two files of one name are two samples, which the user can name", async (page) => {
  const [first, second] = ["chrIV", "chrXV"].map((chromosome) => {
    mkdirSync(join(scratch, chromosome));
    return peaks(`${chromosome}/open.bed`, chromosome);
  });
  await drop(page, join(scratch, "chrIV"), join(scratch, "chrXV"));
  await card(page, "chrXV_open.bed").getByText("100 peaks").waitFor();
  await page.reload();
  await give(page, first, second, bundled("sacCer3.2bit"));
  const name = card(page, "open (2).bed").getByLabel("Another file has its name");
  await name.fill("other.bed");
  await name.press("Tab");
  await finish(page);
  const { conditions } = (await report(page)).activity;
  assert.deepEqual(
    conditions.map(({ name }) => name),
    ["open", "other"],
  );
});

inPage("a pasted list of yeast genes runs on the built-in genome and genes", async (page) => {
  await page.getByText("Paste text").click();
  await page.locator(".drop textarea").fill(readFileSync(bundled("ribosomal_genes.txt"), "utf8"));
  await button(page, "Use this text").click();
  const genomes = page.getByRole("region", { name: "Genomes" });
  await genomes.getByText("Other assemblies").click();
  assert.equal(
    await genomes.getByRole("link", { name: "Its genes" }).first().getAttribute("href"),
    "https://hgdownload.soe.ucsc.edu/goldenPath/hg38/bigZips/genes/",
  );
  await button(genomes, "Use").click();
  await page.getByText("Options", { exact: true }).click();
  await page.getByLabel("Known motifs", { exact: true }).selectOption("jaspar-fungi");
  await ask(page, "Which factors bind beside mine?");
  await finish(page);
  assert.match(await page.locator(".results").textContent(), /RAP1.*132 promoters/s);
});

inPage("a card's value columns add up, and short stranded sites offer RNA", async (page) => {
  const line = (_, at) =>
    `chrIV\t${5000 * at}\t${5000 * at + 40}\t+\t${(at * 37) % 101}\t${at % 7}\n`;
  const rows = Array.from({ length: 100 }, (_, at) => line(_, at + 1)).join("");
  const sites = written("sites.tsv", `chrom\tstart\tend\tstrand\twarm\tcold\n${rows}`);
  await give(page, sites, bundled("sacCer3.2bit"));
  const roleOf = (column) => page.getByRole("combobox", { name: `Role of ${column} in` });
  await roleOf("warm").selectOption("value");
  await page.getByRole("radio", { name: "explain my values", checked: true }).waitFor();
  await finish(page);
  assert.match(await page.locator(".results").textContent(), /values for 100 of the.*warm/s);
  await openForm(page);
  await roleOf("cold").selectOption("value");
  await page.getByRole("radio", { name: "set my samples apart", checked: true }).waitFor();
  assert.equal(await roleOf("warm").inputValue(), "value");
  await button(page, "Read them as RNA").click();
  assert.match(await changed(page).textContent(), /Strandgiven/);
  await button(changed(page), "Reset").click();
  await changed(page).waitFor({ state: "detached" });
});

inPage("a table of sequences that is written with U is read on one strand", async (page) => {
  const letters = String(gunzipSync(readFileSync(bundled("simulated_rna.fa.gz")))).match(
    /^[ACGU]+$/gm,
  );
  const rows = letters.map((sequence, at) => `site${at}\t${sequence}\n`).join("");
  await give(page, written("clip.tsv", `name\tsequence\n${rows}`));
  assert.match(await changed(page).textContent(), /Strandgivento suit the files/);
});

inPage("the keyboard keeps its place through a run, a menu and the manual", async (page) => {
  const focused = (selector) => page.locator(`${selector}:focus`).waitFor();
  await page.locator(".drop").waitFor();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await focused("main");
  await give(page, CTCF);
  await ask(page, "Where are the sites?");
  await button(page, "Run").press("Enter");
  await focused(".question");
  await page.locator(".bar .menu summary").press("Enter");
  await button(page.locator(".bar"), "report.html").press("Escape");
  await focused(".bar .menu summary");
  await page.getByRole("link", { name: "Learn" }).click();
  await page.getByRole("link", { name: /^Next:/ }).press("Enter");
  await focused(".learn h1");
  await page.getByRole("link", { name: "Manual" }).click();
  await page.locator('.manual article a[href^="#/manual/guide"]').first().press("Enter");
  await focused(".manual article :is(h1, h2)");
});

inPage(
  "on a phone, menus open on the screen and the manual's contents come first",
  { context: { viewport: { width: 360, height: 700 }, hasTouch: true } },
  async (page) => {
    await finish(page, example(page, "Three cell types"));
    await page.locator(".card .menu summary").first().tap();
    const { x, width } = await page.locator(".card .panel").boundingBox();
    assert.ok(x >= 0 && x + width <= 360, `${x} to ${x + width}`);
    await page.getByRole("link", { name: "Manual" }).click();
    const top = async (part) => (await page.locator(`.manual > ${part}`).boundingBox()).y;
    assert.ok((await top("nav")) < (await top("article")));
  },
);

inPage("under a form with other files, a result names its own", async (page) => {
  await finish(page, example(page, "CTCF"));
  await openForm(page);
  await give(page, TP73);
  assert.equal(await page.locator(".ran-on").textContent(), "CTCF.fa.gz");
  await page.getByText("Options", { exact: true }).click();
  const library = page.getByRole("combobox", { name: "Known motifs", exact: true });
  assert.equal(await library.locator("option:checked").textContent(), "automatic");
});
