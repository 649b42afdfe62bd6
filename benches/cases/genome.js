// Scans of whole genomes, and peaks cut out of a large one.
import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { DATA } from "../../scripts/lib/browser.js";
import { seeded } from "../../scripts/lib/simulation.js";
import { blocked, mb, note, row, s, scratch, withPage } from "../harness.js";

/** @param {import("../harness.js").Bench} bench */
async function genomes({ page, time, longestTask, tabBytes }) {
  const [yeast, path] = [
    gunzipSync(readFileSync(`${DATA}/yeast/sacCer3.fa.gz`)),
    join(scratch, "genome.fa"),
  ];
  const job = { analysis: "scan", input: "genome.fa", library: "jaspar-fungi", workers: 2 };
  for (const [copies, pvalue] of [
    [1, 1e-4],
    [10, 1e-4],
    [10, 5e-4],
  ]) {
    writeFileSync(path, Buffer.concat(Array(copies).fill(yeast)));
    const run = await time({ ...job, pvalue }, [path]);
    const text = `${run.report.site_count} sites; ${blocked(await longestTask())}`;
    row(
      `scan, JASPAR fungi on ${copies} x the yeast genome, p ${pvalue}, two workers`,
      run,
      null,
      text,
    );
  }
  const start = performance.now();
  const bytes = await page.evaluate("motifold.file(report, 'sites.bed').then((file) => file.size)");
  const text = `${mb(Number(bytes))} in ${s((performance.now() - start) / 1000)}; the whole tab peaked at ${mb(await tabBytes())}`;
  note("those sites as a BED download", text);
}

/** 24 chromosomes of 125 Mb, each a block of random letters over and over. */
async function largeGenome() {
  const [genome, peaks, random] = [
    join(scratch, "genome.fa"),
    join(scratch, "peaks.bed"),
    seeded(2),
  ];
  const line = () =>
    `${Array.from({ length: 50 }, () => "ACGT"[Math.floor(4 * random())]).join("")}\n`;
  const chromosome = Buffer.concat(
    Array(25).fill(Buffer.from(Array.from({ length: 100_000 }, line).join(""))),
  );
  let [index, offset] = ["", 0];
  writeFileSync(genome, "");
  for (let number = 1; number <= 24; number++) {
    const header = `>chr${number}\n`;
    [header, chromosome].forEach((part) => appendFileSync(genome, part));
    index += `chr${number}\t125000000\t${offset + header.length}\t50\t51\n`;
    offset += header.length + chromosome.length;
  }
  writeFileSync(`${genome}.fai`, index);
  const starts = Array.from({ length: 10_000 }, () => Math.floor(random() * 124e6));
  writeFileSync(
    peaks,
    starts.map((start, at) => `chr${1 + (at % 24)}\t${start}\t${start + 200}\n`).join(""),
  );
  for (const [how, ...files] of [["with its index", `${genome}.fai`], ["with no index"]]) {
    await withPage(async ({ time, tabBytes }) => {
      const run = await time(
        { analysis: "scan", input: "peaks.bed", genome: "genome.fa", library: "TGACTCAG" },
        [peaks, genome, ...files],
      );
      row(
        `10,000 peaks out of 3 GB of FASTA, ${how}`,
        run,
        null,
        `the whole tab peaked at ${mb(await tabBytes())}`,
      );
    });
  }
  rmSync(genome);
}

export default async () => {
  await withPage(genomes);
  await largeGenome();
};
