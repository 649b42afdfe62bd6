import assert from "node:assert/strict";
import { resultFile, runJob } from "../../scripts/lib/browser.js";
import { seeded } from "../../scripts/lib/simulation.js";
import {
  CTCF,
  button,
  cardsOf,
  example,
  exported,
  finish,
  give,
  saved,
  suite,
  written,
} from "./support.js";

const inPage = await suite();
const genome = () =>
  written("genome.fa", ">chr1\nATTGCATAGCTAGGATCCTACACGTGATTAGCTAAGCTTAGGACTACACGAGTTAGCATCGATC\n");
const vcf = () => written("calls.vcf", "##fileformat=VCFv4.3\n1\t23\tloss\tC\tT\t.\t.\t.\n");
const MAX = ">M MAX\nA [0 9 0 0 0 0]\nC [9 0 9 0 0 0]\nG [0 0 0 9 0 9]\nT [0 0 0 0 9 0]\n";

inPage("the example's effects are explained by CTCF, with both alleles shown", async (page) => {
  await finish(page, example(page, "Variants"));
  const first = page.locator(".card").first();
  assert.match(await first.locator("h3").textContent(), /^CTCF/);
  const logo = await first.locator(".logo svg").first().getAttribute("aria-label");
  assert.match(logo, /; REF [ACGT]+; ALT [ACGT]+$/);
  assert.match(String((await exported(page, "variants.tsv")).content), /^id\tmotif_id/);
});

inPage("the script API scores a VCF against its genome", async (page) => {
  const job = { analysis: "variants", input: "calls.vcf", genome: "genome.fa", library: "CACGTG" };
  const { report } = await runJob(page, job, [vcf(), genome()]);
  assert.equal(report.variants.scored, 1);
  assert.match(await resultFile(page, "variants.tsv"), /\nloss\tCACGTG\t\t-\d/);
});

inPage("a motif that was just discovered scores the variants beside its peaks", async (page) => {
  await give(page, vcf(), genome());
  await finish(page);
  await page.getByRole("heading", { name: "Sites made and broken" }).waitFor();
  await give(page, CTCF);
  await page.locator(".file").nth(2).waitFor();
  await page.getByText("Which motifs do my sequences share?").click();
  await finish(page);
  await finish(page, button(await cardsOf(page), "Score variants").first());
  await page.getByRole("heading", { name: "Sites made and broken" }).waitFor();
  await page.locator(".results").getByText("1 motif, MEME").waitFor();
});

inPage("any variant is found by id or position, opens its picture, and is saved", async (page) => {
  const random = seeded(1);
  const letters = Array.from({ length: 150_100 }, () => "ACGT"[Math.floor(4 * random())]).join("");
  const line = (_, at) => {
    const [position, reference] = [50 * at + 50, letters[50 * at + 49]];
    return `1\t${position}\tv${at}\t${reference}\t${reference === "A" ? "C" : "A"}\t.\t.\t.\n`;
  };
  const calls = `##fileformat=VCFv4.3\n${Array.from({ length: 3000 }, line).join("")}`;
  await give(page, written("many.vcf", calls), written("long.fa", `>chr1\n${letters}\n`));
  await page.getByText("Options", { exact: true }).click();
  await page.getByLabel("Known motifs", { exact: true }).selectOption("jaspar-fungi");
  await finish(page);
  const rows = (file) => String(file.content).split("\n").slice(1, -1);
  const all = rows(await exported(page, "variants.tsv"));
  assert.ok(all.length > 4000, `${all.length} changes`);
  await page.reload();
  await page.getByText("All changes, the largest first").click();
  const table = page.locator(".listing");
  await table.getByText(`1–20 of ${all.length.toLocaleString("en")}`).waitFor();
  const whole = await saved(page, button(table, "Save as TSV"));
  assert.equal(whole.name, "variants.tsv");
  assert.deepEqual(rows(whole).toSorted(), all.toSorted());

  const [id, motif, , , , , position, reference, alternative] = rows(whole).at(-1).split("\t");
  const own = all.filter((row) => row.startsWith(`${id}\t`));
  await table.getByLabel("Filter").fill(`chr1:${position}`);
  await table.getByText(`1–${own.length} of ${own.length}`).waitFor();
  const part = await saved(page, button(table, "Save as TSV"));
  assert.deepEqual([part.name, rows(part).toSorted()], ["variants_filtered.tsv", own.toSorted()]);
  await button(table, "Show").last().click();
  const card = page.locator(".opened-row");
  assert.equal(await card.locator("h3").textContent(), id);
  const label = await card.locator(".logo svg").getAttribute("aria-label");
  assert.ok(label.includes(motif), label);
  const flipped = (text) =>
    [...text]
      .reverse()
      .map((one) => "TGCA"["ACGT".indexOf(one)])
      .join("");
  const around = (letter) =>
    letters.slice(position - 40, position - 1) + letter + letters.slice(position, +position + 40);
  const shown = label.match(/; REF ([ACGT]+); ALT ([ACGT]+)$/).slice(1);
  const [first, second] = label.includes("minus strand") ? shown.map(flipped) : shown;
  assert.ok(first !== second && around(reference).includes(first), label);
  assert.ok(around(alternative).includes(second), label);
});

inPage("a card sets ref and alt of a table, and the INFO key of a VCF's effects", async (page) => {
  const rows = [23, 30, 41].map((position) => `chr1\t${position}\tC\tT\n`).join("");
  await give(page, written("odd.tsv", `chrom\tpos\twas\tnow\n${rows}`));
  const roleOf = (column) => page.getByRole("combobox", { name: `Role of ${column} in` });
  await roleOf("was").selectOption("ref");
  await button(page, "Undo my choices").waitFor();
  await roleOf("now").selectOption("alt");
  await page.locator(".file", { hasText: "3 variants" }).waitFor();
  await button(page, "Remove").click();

  const calls = "##fileformat=VCFv4.3\n1\t23\tloss\tC\tT\t.\t.\tLFC=-1.5\n";
  await give(page, written("effects.vcf", calls), genome(), written("m.jaspar", MAX));
  await page.getByLabel("its key is").fill("LFC");
  await page.keyboard.press("Enter");
  await button(page, "Undo my choices").waitFor();
  await finish(page);
  assert.match(String((await exported(page, "variants.tsv")).content), /\nloss\t.*\t-1.5\n/);
});
