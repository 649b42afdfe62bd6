// `differential` on real activity data, beside the baseline that is recorded with it.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DATA } from "../../scripts/lib/browser.js";
import { motifold, table } from "../../scripts/lib/peers.js";
import { needsData, scratch } from "../browser/support.js";

function activity(set) {
  const [values, out] = [`${DATA}/activity/${set}.tsv.gz`, join(scratch, set)];
  const promoters = `${DATA}/yeast/upstream_by_orf.fa.gz`;
  const input = set.startsWith("yeast")
    ? [promoters, "--values", values, "--library", "jaspar-fungi"]
    : [values];
  motifold("differential", ...input, "--out", out);
  return table(readFileSync(join(out, "activity.tsv"), "utf8"));
}

test("more expected factors are in the first five than for the baseline", needsData, (t) => {
  const expected = table(readFileSync(`${DATA}/activity/peers.tsv`, "utf8"));
  const sets = new Map(
    [...new Set(expected.map(({ set }) => set))].map((set) => [set, activity(set)]),
  );
  const found = { leading: 0, accountedFor: 0, significant: 0 };
  for (const { set, column, direction, expected_regex: pattern } of expected) {
    const rows = sets
      .get(set)
      .filter((row) => row.condition === column.replace("label=", ""))
      .filter((row) => row.effect.startsWith("-") === (direction === "-"));
    const isExpected = (row) => new RegExp(pattern, "i").test(row.motif_name);
    const firstFive = rows.filter((row) => !row.explained_by).slice(0, 5);
    const standsFor = (lead) =>
      isExpected(lead) || rows.some((row) => row.explained_by === lead.motif_id && isExpected(row));
    found.leading += Number(firstFive.some(isExpected));
    found.accountedFor += Number(firstFive.some(standsFor));
    found.significant += Number(firstFive.some((lead) => lead.qvalue < 0.05 && standsFor(lead)));
  }
  const baseline = expected.filter((row) => row.gc_rank <= 5).length;
  t.diagnostic(`of ${expected.length}: ${JSON.stringify(found)}, against ${baseline}`);
  assert.ok(found.leading >= 30 && found.significant > baseline);
});
