import { appendFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chipSequences, writeFasta } from "../../scripts/lib/peers.js";
import { blocked, mb, row, scratch, withPage } from "../harness.js";
import { seeded } from "../../scripts/lib/simulation.js";

/**
 * The centres of real peaks, each with a few letters changed so that none is a copy.
 * @param {import("../harness.js").Bench} bench
 */
async function manyPeaks({ time, longestTask }) {
  const [real, random] = [chipSequences("FOXA1_HepG2_2001bp"), seeded(1)];
  for (const count of [10_000, 50_000, 100_000]) {
    const mutated = (/** @type {string} */ letter) =>
      random() < 0.1 ? "ACGT"[Math.floor(4 * random())] : letter;
    const peaks = Array.from({ length: count }, (_, at) =>
      real[at % real.length].slice(900, 1100).replace(/./g, mutated),
    );
    const [job, files] = [
      { analysis: "analyze", input: "many.fa" },
      [writeFasta(join(scratch, "many.fa"), peaks)],
    ];
    const two = await time({ ...job, workers: 2 }, files);
    const one = await time(job, files);
    // Amdahl's law, from the two times.
    const serial = Math.max(0, (2 * two.seconds) / one.seconds - 1);
    const note = `serial share ${Math.round(100 * serial)}%; ${blocked(await longestTask())}`;
    row(`analyze, ${count} peaks of 200 bp, two workers`, two, ["one worker", one.seconds], note);
  }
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
  await withPage(manyPeaks);
  await largeGenome();
};
