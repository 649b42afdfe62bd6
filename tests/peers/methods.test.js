// Folding against a general solver and PyMOL, and XPRIME against MEME.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT } from "../../scripts/lib/browser.js";
import { mean, motifold, python, table } from "../../scripts/lib/peers.js";
import { MIXES, memeSites, seeded, siteF1, simulate } from "../../scripts/lib/simulation.js";
import { needsData, scratch, written } from "../browser/support.js";

const out = join(scratch, "out");
const read = (name) => readFileSync(join(out, name), "utf8");

test("both programs reach the optimum that cvxpy finds", needsData, (t) => {
  for (const seed of [1, 2, 3]) {
    const random = seeded(1000 * seed);
    const points = Array.from({ length: 20 }, (_, at) => [
      Math.cos(at),
      Math.sin(at),
      at / 5 + random() / 2,
    ]);
    const lines = points.flatMap((a, i) =>
      points
        .slice(i + 1, i + 9)
        .map(
          (b, step) =>
            `${i}\t${i + 1 + step}\t${(100 * (0.7 + 0.6 * random())) / Math.hypot(...a.map((x, axis) => x - b[axis]))}\n`,
        ),
    );
    const map = written("map.txt", lines.join(""));
    for (const program of ["quadratic", "linear"]) {
      motifold(
        "fold",
        map,
        "--alpha",
        "1",
        "--balance",
        "none",
        "--resolution",
        "1000",
        "--program",
        program,
        "--out",
        out,
      );
      const { objective, lambda } = JSON.parse(read("report.json")).fold.fit.certificate;
      const optimum = Number(
        python(join(import.meta.dirname, "sdp.py"), map, "1", String(lambda), program),
      );
      t.diagnostic(`${program}: ${objective} against ${optimum}`);
      assert.ok(Math.abs(objective / optimum - 1) < 1e-3);
    }
  }
});

test("PyMOL opens a structure as a bonded chain", needsData, () => {
  motifold(
    "fold",
    join(ROOT, "assets/examples/IMR90_2Mb.bg2.gz"),
    "--region",
    "chr14",
    "--out",
    out,
  );
  const script = "m = cmd.get_model(); print('COUNTS', len(m.atom), len(m.bond))";
  const printed = execFileSync(
    "/usr/bin/python3",
    ["-m", "pymol", "-cq", join(out, "structure.pdb"), "-d", script],
    { encoding: "utf8" },
  );
  const loci = table(read("structure.tsv")).length;
  assert.match(printed, new RegExp(`COUNTS ${loci} ${loci - 1}\\b`));
});

test("XPRIME finds the sites of the thesis's simulation as well as MEME", needsData, (t) => {
  const scores = MIXES.map((mix, index) => {
    const { fasta, sites } = simulate(mix, index + 1);
    const input = written("simulation.fa", fasta);
    motifold(
      "discover",
      input,
      "--method",
      "xprime",
      "--motifs",
      "3",
      "--motif-width",
      "8",
      "--out",
      out,
    );
    return [siteF1(table(read("sites.tsv")), sites), siteF1(memeSites(input), sites)];
  });
  t.diagnostic(scores.map((pair) => pair.map((f1) => f1.toFixed(3)).join(" / ")).join("; "));
  assert.ok(mean(scores.map(([ours, theirs]) => ours - theirs)) >= 0);
});
