import { basename } from "node:path";
import { resultFile, runJob } from "../../scripts/lib/browser.js";
import { BEYOND_PEAKS, OTHER_METHODS, recall, rightRuns, traps } from "../../scripts/lib/truth.js";
import { row, scratch, total, withPage } from "../harness.js";

const SEEDS = 20;

export default () =>
  withPage(async ({ page }) => {
    /** @type {import("../harness.js").Cost[]} */
    const costs = [];
    /** @type {import("../../scripts/lib/truth.js").Run} */
    const run = async (analysis, files, settings) => {
      const names = Object.entries(files).map(([setting, path]) => [setting, basename(path)]);
      costs.push(
        await runJob(
          page,
          { analysis, ...settings, ...Object.fromEntries(names) },
          Object.values(files),
        ),
      );
      return (name) => resultFile(page, name);
    };

    const { expected, found, deNovo, artefacts, motifs } = await recall(run, scratch);
    const families = `${found} of ${expected} families, ${deNovo} de novo; ${artefacts} artefacts among ${motifs} motifs`;
    row("analyze, 15 whole peak files", total(costs.splice(0)), null, families);

    const { nulls, planted, dyads } = await traps(run, SEEDS, scratch);
    const notes = [
      `runs with a motif, known motif and pair: ${nulls.map((set) => `${set.input} ${set.findings.join("/")}`).join(", ")}`,
      `${nulls.reduce((sum, set) => sum + set.silent, 0)} notices missing`,
      `planted motif first and alone in ${planted.motif}, planted pair first in ${planted.pair}`,
      `dyads with a match: ${Math.min(...dyads)} to ${Math.max(...dyads)} of 100`,
    ];
    row(`misleading inputs, ${SEEDS} seeds`, total(costs.splice(0)), null, notes.join("; "));

    for (const [name, cases] of Object.entries({
      "reads, small sets and shared windows": BEYOND_PEAKS,
      "words, modules, score and fold": OTHER_METHODS,
    })) {
      const right = Object.entries(await rightRuns(cases, run, SEEDS, scratch));
      const runs = `right runs: ${right.map((entry) => entry.join(" ")).join(", ")}`;
      row(`${name}, ${SEEDS} seeds`, total(costs.splice(0)), null, runs);
    }
  });
