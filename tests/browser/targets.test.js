import assert from "node:assert/strict";
import { join } from "node:path";
import { DATA, ROOT } from "../../scripts/lib/browser.js";
import {
  answer,
  button,
  cardsOf,
  example,
  exported,
  finish,
  give,
  needsData,
  saved,
  suite,
} from "./support.js";

const inPage = await suite();
const simulated = (...names) =>
  names.map((name) => join(ROOT, "assets/examples", `simulated_${name}.gz`));

inPage("any target of the example opens its locus, which saves as SVG", async (page) => {
  await finish(page, example(page, "Target genes"));
  assert.match(await answer(page), /^GATA1 is predicted to bind \d+ of the \d+ peaks, and to act/);
  await page.getByText("Predicted target genes").click();
  const table = page.locator(".listing").first();
  await table.getByLabel("Filter").fill("GENE24");
  await table.getByText("1–1 of 1").waitFor();
  await button(table, "Show").click();
  const card = page.locator(".opened-row");
  await card.getByRole("img", { name: /^GENE24, a predicted target of GATA1/ }).waitFor();
  await card.locator(".menu summary").click();
  const { content } = await saved(page, card.getByRole("button", { name: /SVG/ }).first());
  for (const lane of ["Hi-C", "Loops", "Links", "Peaks", "GATA1", "Genes"])
    assert.ok(String(content).includes(`>${lane}</text>`), lane);
});

inPage("peaks and genes give links, and a factor is typed by its name", async (page) => {
  await give(page, ...simulated("DNase.narrowPeak", "genes.gtf"));
  await finish(page);
  assert.match(await answer(page), /are predicted to reach a gene/);
  assert.match(String((await exported(page, "links.tsv")).content), /^chrom\tstart\tend\tgene/);
  await give(page, ...simulated("enhancers.fa"));
  await page.getByText("Which genes do my peaks and factors control?").first().click();
  await page.getByLabel("Factors by name", { exact: true }).pressSequentially("GATA2");
  await finish(page);
  assert.match(await answer(page), /^GATA2 is predicted to bind/);
});

inPage("expression names the protein, whose motif leads to targets", needsData, async (page) => {
  const paths = ["cells/K562/GATA1.narrowPeak.gz", "human/hg19_chr20.2bit"];
  const [peaks, genome] = paths.map((path) => join(DATA, path));
  const others = ["cells/expression.tsv.gz", "human/genes.gtf.gz"].map((path) => join(DATA, path));
  await give(page, peaks, genome, ...others);
  await button(page, "K562").click();
  await button(page, "Undo my choices").waitFor();
  await finish(page);
  assert.match(await page.locator(".factor:not(.headings)").first().textContent(), /GATA1$/);
  await finish(page, button(await cardsOf(page), "Find targets").first());
  assert.match(await answer(page), /is predicted to bind \d+ of the 106 peaks, and to act most on/);
});

inPage("the lesson's loop leads to the far gene", { route: "#/learn/targets" }, async (page) => {
  await page.getByText("Its strongest link leads to NEAR").waitFor();
  await page.getByRole("combobox", { name: "A loop" }).selectOption("1");
  await page.getByText("Its strongest link leads to FAR").waitFor();
});
