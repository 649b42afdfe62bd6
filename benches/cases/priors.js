import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { DATA, resultFile, runJob } from "../../scripts/lib/browser.js";
import { mean, memeSuite, table } from "../../scripts/lib/peers.js";
import { MIXES, memeSites, seeded, simulate, siteF1 } from "../../scripts/lib/simulation.js";
import { peer, row, scratch, total, withPage } from "../harness.js";

/** @param {import("../harness.js").Bench} bench */
async function xprime({ page, time }) {
  const path = join(scratch, "simulation.fa");
  const ours = [];
  const meme = [];
  const job = {
    analysis: "discover",
    input: "simulation.fa",
    method: "xprime",
    motifs: 3,
    "motif-width": 8,
  };
  /** @type {number[][]} */
  const scores = [];
  /** @type {number[][]} */
  const accuracies = [];
  for (const [index, mix] of MIXES.entries()) {
    const { fasta, sites } = simulate(mix, index + 1);
    writeFileSync(path, fasta);
    const [run, other] = [
      await time(job, [path]),
      await peer(() => JSON.stringify(memeSites(path))),
    ];
    ours.push(run);
    meme.push(other);
    const listed = table(await resultFile(page, "sites.tsv"));
    scores.push([listed, JSON.parse(other.output)].map((found) => siteF1(found, sites)));
    const right = (siteF1(listed, sites) * (listed.length + sites.length)) / 2;
    accuracies.push([right / sites.length, right / listed.length]);
  }
  const [ourF1, theirF1] = [0, 1].map((at) => mean(scores.map((pair) => pair[at])).toFixed(3));
  const [sensitivity, precision] = [0, 1].map((at) =>
    mean(accuracies.map((pair) => pair[at])).toFixed(3),
  );
  const ahead = scores.filter(([a, b]) => a >= b).length;
  row(
    "XPRIME, the 7 simulated sets",
    total(ours),
    ["MEME", total(meme)],
    `sensitivity ${sensitivity}, precision ${precision}; site F1 ${ourF1} against ${theirF1}; not below on ${ahead} of 7`,
  );
}

/** @param {import("../harness.js").Bench} bench */
async function words({ time }) {
  const [probes, list] = [
    `${DATA}/yeast/probes_Young6k.fa.gz`,
    `${DATA}/yeast/bound/Abf1.probes.txt`,
  ];
  const ours = await time(
    {
      analysis: "discover",
      input: "probes_Young6k.fa.gz",
      bound: "Abf1.probes.txt",
      method: "words",
    },
    [probes, list],
  );
  const ids = new Set(readFileSync(list, "utf8").split(/\s+/));
  const records = String(gunzipSync(readFileSync(probes))).split(/^(?=>)/m);
  const [bound, others] = [true, false].map((isBound) => {
    const path = join(scratch, `${isBound}.fa`);
    writeFileSync(
      path,
      records.filter((record) => ids.has(record.slice(1).split(/\s/)[0]) === isBound).join(""),
    );
    return path;
  });
  const streme = await peer(() =>
    memeSuite("streme", "--p", bound, "--n", others, "--dna", "--nmotifs", "3", "--text"),
  );
  row(
    "words, Abf1 against all 6,725 probes",
    ours,
    ["STREME", streme],
    `first: ${ours.report.discovery.motifs[0].consensus}`,
  );
}

/**
 * Random sets of 10 to 258 probes, in which no word should be significant.
 * @param {import("../harness.js").Bench} bench
 */
async function wordsByChance({ page }) {
  const [probes, list] = [`${DATA}/yeast/probes_Young6k.fa.gz`, join(scratch, "random.txt")];
  const ids = String(gunzipSync(readFileSync(probes))).match(/(?<=^>)\S+/gm) ?? [];
  const job = { analysis: "discover", input: "probes_Young6k.fa.gz", bound: "random.txt" };
  const runs = [];
  for (let seed = 0; seed < 125; seed++) {
    const [random, drawn] = [seeded((seed + 1) * 7919), new Set()];
    while (drawn.size < 10 + 2 * seed) drawn.add(ids[Math.floor(random() * ids.length)]);
    writeFileSync(list, [...drawn].join("\n"));
    runs.push(await runJob(page, { ...job, method: "words", motifs: 1 }, [probes, list]));
  }
  const wrong = runs.filter(({ report }) => report.discovery.motifs[0]?.significant).length;
  row("words, 125 random sets of probes", total(runs), null, `${wrong} have a significant word`);
}

export default async () => {
  await withPage(xprime);
  await withPage(words);
  await withPage(wordsByChance);
};
