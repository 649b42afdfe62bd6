import assert from "node:assert/strict";
import { resultFile, runJob } from "../../scripts/lib/browser.js";
import {
  CTCF,
  button,
  cardsOf,
  example,
  exported,
  finish,
  give,
  suite,
  written,
} from "./support.js";

const inPage = await suite();
const genome = () =>
  written("genome.fa", ">chr1\nATTGCATAGCTAGGATCCTACACGTGATTAGCTAAGCTTAGGACTACACGAGTTAGCATCGATC\n");
const vcf = () => written("calls.vcf", "##fileformat=VCFv4.3\n1\t23\tloss\tC\tT\t.\t.\t.\n");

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
