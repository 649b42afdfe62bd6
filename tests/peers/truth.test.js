// Whole reports on real DNA. The benchmark runs the same inputs with 20 seeds.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DATA } from "../../scripts/lib/browser.js";
import { motifold, table } from "../../scripts/lib/peers.js";
import {
  BEYOND_PEAKS,
  OTHER_METHODS,
  motifsOf,
  recall,
  rightRuns,
  traps,
} from "../../scripts/lib/truth.js";
import { needsData, scratch } from "../browser/support.js";

async function run(analysis, { input, ...others }, settings) {
  const out = join(scratch, "out");
  const options = Object.entries({ ...others, ...settings }).flatMap(([name, path]) => [
    `--${name}`,
    path,
  ]);
  motifold(analysis, input, ...options, "--out", out);
  return async (name) => readFileSync(join(out, name), "utf8");
}

test("real DNA gives nothing, and what is planted in it comes first", needsData, async (t) => {
  const seeds = 3;
  const { nulls, planted, dyads } = await traps(run, seeds, scratch);
  t.diagnostic(JSON.stringify({ nulls, planted, dyads }));
  // Each of the 45 tables may err once in twenty.
  const findings = nulls.flatMap((run) => run.findings);
  assert.ok(Math.max(...findings) <= 1 && findings.reduce((a, b) => a + b) <= 3);
  assert.ok(nulls.every(({ silent }) => silent === 0));
  assert.deepEqual(planted, { motif: seeds, pair: seeds });
  assert.ok(Math.max(...dyads) <= 10);
});

test("words, modules, score and fold are right on misleading inputs", needsData, async (t) => {
  const seeds = 3;
  const right = await rightRuns(OTHER_METHODS, run, seeds, scratch);
  t.diagnostic(JSON.stringify(right));
  // Each of the 24 runs may err once in twenty.
  const wrong = Object.values(right).map((count) => seeds - count);
  assert.ok(Math.max(...wrong) <= 1 && wrong.reduce((a, b) => a + b) <= 2);
});

test("whole peak files give their known families and no artefacts", needsData, async (t) => {
  const sums = await recall(run, scratch);
  t.diagnostic(JSON.stringify(sums));
  assert.ok(sums.expected === 54 && sums.found >= 48 && sums.artefacts <= 2);
});

test("reads, small sets and sets that share windows are right", needsData, async (t) => {
  const seeds = 3;
  const right = await rightRuns(BEYOND_PEAKS, run, seeds, scratch);
  t.diagnostic(JSON.stringify(right));
  assert.equal(right["few_planted.fa"], seeds);
  // Each of the 21 runs may err once in twenty.
  assert.ok(Object.values(right).reduce((wrong, count) => wrong + seeds - count, 0) <= 1);
});

const reportOf = async (...job) => JSON.parse(await (await run(...job))("report.json"));
const namesOf = (report) => report.factors.map((factor) => factor.name);

test("other species and assays give their motif first, under a right name", needsData, async () => {
  for (const [set, library, name, site] of [
    ["CRP_Ecoli", "vertebrates", /^[A-Z]+$/, /TGTGA|TCACA/],
    ["Plagl1_PBM", "vertebrates", /PLAGL/, /GGGCCC/],
    ["NFI_SELEX", "vertebrates", /NFI/, /TTGGM|GCCAR/],
    ["ZNF675_ChIP", "vertebrates", /ZNF675/, /GGAGG|CCTCC/],
    ["MET_promoters", "fungi", /CBF1/, /CACGTG/],
    ["ELT2_ChIP", "nematodes", /GATA/, /GATAA|TTATC/],
    ["GAF_ChIP", "insects", /Trl/, /GAGAG|CTCTC/],
    ["ARF2_DAP", "plants", /ARF/, /GACA|TGTC/],
  ]) {
    const input = join(DATA, `broad/${set}.fa.gz`);
    const report = await reportOf("analyze", { input }, { library: `jaspar-${library}` });
    assert.match(namesOf(report)[0], name, set);
    assert.match(motifsOf(report)[0].consensus, site, set);
  }
});

const genome = join(DATA, "human/hg19_chr20.2bit");
const peaks = (name) => join(DATA, `cells/${name}.narrowPeak.gz`);

test(
  "a control may hold the input, and a shared factor marks neither cell",
  needsData,
  async () => {
    const control = peaks("K562/DNase");
    const within = await reportOf("analyze", { input: peaks("K562/TEAD4"), control, genome });
    assert.ok(namesOf(within).includes("TEAD-like"), namesOf(within).join());
    for (const cell of ["K562", "GM12878"]) {
      const files = { input: peaks("GM12878/DNase"), control, genome };
      const read = await run("differential", files, { discover: `${cell}/DNase` });
      assert.ok(!namesOf(JSON.parse(await read("report.json"))).includes("CTCF-like"), cell);
      const ebf = table(await read("activity.tsv")).filter((row) => row.motif_name === "EBF1");
      assert.ok(ebf.every((row) => /^(EBF|Ebf|$)/.test(row.explained_by_name)));
    }
  },
);

test("composites are named, and a share does not move with the seed", needsData, async () => {
  const tal1 = await reportOf("analyze", { input: peaks("K562/TAL1"), genome });
  const pairs = tal1.pairs.patterns.filter((pair) => pair.significant);
  assert.deepEqual(
    pairs.map((pair) => pair.composite),
    ["GATA::TAL1"],
  );
  const irf4 = await reportOf("analyze", { input: peaks("GM12878/IRF4"), genome });
  assert.match(namesOf(irf4).slice(0, 3).join(), /IRF/);
  const shares = [];
  for (const seed of ["1", "2", "3"]) {
    const report = await reportOf("analyze", { input: peaks("GM12878/BATF"), genome }, { seed });
    shares.push(motifsOf(report)[0].assessment.share);
  }
  assert.ok(Math.max(...shares) - Math.min(...shares) <= 0.03, shares.join());
});

test("a dimer is found de novo in reads that are not twice as long", needsData, async () => {
  const report = await reportOf("discover", { input: join(DATA, "broad/ALX4_SELEX.fa.gz") });
  assert.match(motifsOf(report)[0].consensus, /TAAT...ATTA/);
});

test("other pieces of a bound repeat do not stand for its site", needsData, async () => {
  const report = await reportOf("analyze", { input: join(DATA, "broad/ZNF250_ChIP.fa.gz") });
  assert.match(namesOf(report)[0], /ZNF250/);
  assert.ok(motifsOf(report).every((found) => found.assessment.excess.share > 0));
});

test("one spelling of the main motif is no factor of its own", needsData, async () => {
  const report = await reportOf("analyze", { input: join(DATA, "human/CTCF.bed.gz"), genome });
  assert.deepEqual(namesOf(report), ["CTCF-like"]);
});

test("a partner beside the main motif keeps its own name", needsData, async () => {
  const report = await reportOf("analyze", { input: join(DATA, "chipseq/GATA2_mouse.fa.gz") });
  assert.ok(namesOf(report).includes("RUNX-like"), namesOf(report).join());
  const composite = report.pairs.patterns.find((pair) => pair.composite === "GATA::TAL1");
  assert.ok(composite.boxes.every((box) => !/CTCF/.test(box.name)));
});
