// The command line against the MEME Suite and the shared accuracy measure.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import {
  JASPAR,
  auc,
  chipFile,
  chipSequences,
  chipSets,
  mean,
  memeSuite,
  motifold,
  score,
  table,
  writeFasta,
} from "../../scripts/lib/peers.js";
import { needsData, scratch, written } from "../browser/support.js";

function result(file, ...words) {
  motifold(...words, "--out", join(scratch, "out"));
  return readFileSync(join(scratch, "out", file), "utf8");
}

const discovered = new Map();
function discover(set) {
  if (!discovered.has(set)) {
    discovered.set(
      set,
      result("motifs.meme", "discover", written("train.fa", score("train", chipFile(set)))),
    );
  }
  return discovered.get(set);
}

test("discovered motifs predict held-out peaks as well as STREME's", needsData, (t) => {
  const found = chipSets().map(({ set, streme_first, streme_best5 }) => {
    const [first, best] = auc(set, written("found.meme", discover(set)));
    assert.ok(
      first >= streme_first - 0.03 && best >= streme_best5 - 0.03,
      `${set}: ${first}, ${best}`,
    );
    return [first, best];
  });
  const [first, best] = [0, 1].map((at) => mean(found.map((pair) => pair[at])));
  t.diagnostic(`mean AUC: first ${first.toFixed(4)}, best of five ${best.toFixed(4)}`);
  assert.ok(first >= 0.794 + 0.005 && best >= 0.796 + 0.005);
});

test("Tomtom's best match is among our first three", needsData, (t) => {
  // Tomtom reads our MEME export here, two motifs from each set.
  const parts = chipSets().map(({ set }) => discover(set).split("\nMOTIF "));
  const motifs = parts.flatMap((part, at) =>
    part.slice(1, 3).map((motif) => `\nMOTIF ${at}.${motif}`),
  );
  const queries = written("queries.meme", parts[0][0] + motifs.join(""));
  const theirs = table(memeSuite("tomtom", "-text", "-thresh", "1", queries, JASPAR));
  const ours = table(
    result("matches.tsv", "compare", queries, "--library", JASPAR, "--matches", "3"),
  );
  const best = theirs.filter((row, at) => row.Query_ID !== theirs[at - 1]?.Query_ID);
  const same = (...columns) =>
    best.filter((a) => ours.some((b) => columns.every((column) => a[column] === b[column]))).length;
  const [named, aligned] = [
    same("Query_ID", "Target_ID"),
    same("Query_ID", "Target_ID", "Optimal_offset", "Orientation"),
  ];
  t.diagnostic(`${named} of ${best.length}; ${aligned} with the same offset and strand`);
  assert.ok(
    best.length === motifs.length && named >= 0.9 * best.length && aligned >= 0.85 * best.length,
  );
});

for (const background of ["uniform", "AT-rich"]) {
  test(`sites are FIMO's, on a ${background} background`, needsData, (t) => {
    const all = motifold("convert", "jaspar-vertebrates").split("\nMOTIF ");
    const library = written("some.meme", all.filter((_, at) => at % 10 === 0).join("\nMOTIF "));
    const peaks = writeFasta(join(scratch, "peaks.fa"), chipSequences("Oct4_mESC"));
    const letters = written(
      "bg.txt",
      background === "uniform"
        ? "A 0.25\nC 0.25\nG 0.25\nT 0.25\n"
        : "A 0.3\nC 0.2\nG 0.2\nT 0.3\n",
    );
    const keyed = (text) =>
      new Map(
        table(text).map((row) => [
          `${row.motif_id} ${row.sequence_name} ${row.start} ${row.stop} ${row.strand} ${row.matched_sequence}`,
          Number(row["p-value"]),
        ]),
      );
    const theirs = keyed(
      memeSuite("fimo", "--text", "--thresh", "1e-4", "--bfile", letters, library, peaks),
    );
    const ours = keyed(
      result("sites.tsv", "scan", peaks, "--library", library, "--background", letters),
    );
    for (const [name, mine, other] of [
      ["FIMO's", theirs, ours],
      ["our", ours, theirs],
    ]) {
      const unshared = [...mine].filter(([site]) => !other.has(site)).map(([, pvalue]) => pvalue);
      t.diagnostic(
        `${mine.size - unshared.length} of ${name} ${mine.size} sites are shared; the rest have p from ${Math.min(...unshared)}`,
      );
      assert.ok(mine.size > 5000 && unshared.length <= 0.01 * mine.size);
      assert.ok(
        unshared.every((pvalue) => pvalue > 0.75e-4),
        "only sites at the threshold differ",
      );
    }
  });
}
