import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { DATA } from "../../scripts/lib/browser.js";
import { JASPAR, chipSequences, python, writeFasta } from "../../scripts/lib/peers.js";
import { blocked, mb, median, row, s, scratch, withPage } from "../harness.js";

/** @param {import("../harness.js").Bench} bench */
async function peaks({ time }) {
  const sequences = ["FOXA1_HepG2_2001bp", "REST_GM12878_2001bp"]
    .flatMap(chipSequences)
    .slice(0, 2500);
  const path = writeFasta(join(scratch, "peaks.fa"), sequences);
  const job = { analysis: "scan", input: "peaks.fa", backend: "cpu" };
  const [one, two] = [await time(job, [path]), await time({ ...job, workers: 2 }, [path])];
  const other = await median(() =>
    JSON.parse(python(join(import.meta.dirname, "../peers/scan.py"), JASPAR, path)),
  );
  row(
    "scan, 1,019 motifs on 5 Mb of peaks",
    one,
    ["lightmotif", other.seconds],
    `${one.report.site_count} sites against ${other.sites}`,
  );
  row("the same on two workers", two, ["one worker", one.seconds]);
}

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
    const note = `${run.report.site_count} sites; ${blocked(await longestTask())}`;
    row(
      `scan, JASPAR fungi on ${copies} x the yeast genome, p ${pvalue}, two workers`,
      run,
      null,
      note,
    );
  }
  const start = performance.now();
  const bytes = await page.evaluate("motifold.file(report, 'sites.bed').then((file) => file.size)");
  const note = `${mb(Number(bytes))} in ${s((performance.now() - start) / 1000)}; the whole tab peaked at ${mb(await tabBytes())}`;
  console.log(`| those sites as a BED download | | | | | ${note} |`);
}

export default async () => {
  await withPage(peaks);
  await withPage(genomes);
};
