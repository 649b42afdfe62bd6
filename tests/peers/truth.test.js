// Whole reports on real DNA. The benchmark runs the same inputs with 20 seeds.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { motifold } from "../../scripts/lib/peers.js";
import { otherMethods, recall, traps } from "../../scripts/lib/truth.js";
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
  const right = await otherMethods(run, seeds, scratch);
  t.diagnostic(JSON.stringify(right));
  // Each of the 24 runs may err once in twenty.
  const wrong = Object.values(right).map((count) => seeds - count);
  assert.ok(Math.max(...wrong) <= 1 && wrong.reduce((a, b) => a + b) <= 2);
});

test("whole peak files give their known families and no artefacts", needsData, async (t) => {
  const sums = await recall(run, scratch);
  t.diagnostic(JSON.stringify(sums));
  assert.ok(sums.expected === 54 && sums.found >= 46 && sums.artefacts <= 2);
});
