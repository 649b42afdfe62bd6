// Random variants in real DNA: the time that they take, and whether their p-values are calibrated.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { runJob } from "../../scripts/lib/browser.js";
import { chipSequences } from "../../scripts/lib/peers.js";
import { seeded } from "../../scripts/lib/simulation.js";
import { row, scratch, withPage } from "../harness.js";

/**
 * A VCF of SNVs, and a genome of one chromosome for it.
 * @param {number} count
 */
function variants(count) {
  const [letters, random] = [chipSequences("FOXA1_HepG2_2001bp").join("").toUpperCase(), seeded(4)];
  const [vcf, genome] = ["variants.vcf", "genome.fa"].map((name) => join(scratch, name));
  const lines = ["##fileformat=VCFv4.3"];
  while (lines.length <= count) {
    const at = Math.floor(letters.length * random());
    const others = "ACGT".replace(letters[at], "");
    if (others.length === 3)
      lines.push(`chr1\t${at + 1}\t.\t${letters[at]}\t${others[Math.floor(3 * random())]}`);
  }
  writeFileSync(vcf, lines.join("\n"));
  writeFileSync(genome, `>chr1\n${letters.replace(/.{60}/g, "$&\n")}\n`);
  return [vcf, genome];
}

/**
 * @param {string} work
 * @param {number} count
 * @param {object} settings
 */
const measure = (work, count, settings) =>
  withPage(async ({ page }) => {
    const job = { analysis: "variants", input: "variants.vcf", genome: "genome.fa", ...settings };
    const run = await runJob(page, job, variants(count));
    const { scored, motifs, pvalue, variants: listed } = run.report.variants;
    let changes = 0;
    for (const variant of listed) changes += variant.changes.length;
    const ratio = changes / (scored * motifs.length * pvalue);
    row(work, run, null, `${ratio.toFixed(2)} times the expected changes at p ≤ ${pvalue}`);
  });

export default async () => {
  await measure("100,000 variants against 1,019 motifs", 100_000, { workers: 1 });
  await measure("ten times the variants, on two workers", 1_000_000, { workers: 2 });
  await measure("variants at the limit of listed changes", 5_800, { workers: 2, pvalue: 1 });
};
