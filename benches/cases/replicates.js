// How well a structure predicts the map of the same chromosome made with another enzyme.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DATA, resultFile, runJob } from "../../scripts/lib/browser.js";
import { mean, score, table } from "../../scripts/lib/peers.js";
import { row, scratch, withPage } from "../harness.js";

const FOLDER = join(DATA, "hic/replicates");

/**
 * The best of the peers that were run on every file, with its recorded mean.
 * @param {string} cell
 * @param {number} files
 */
function bestPeer(cell, files) {
  const runs = table(readFileSync(join(DATA, "hic/peers.tsv"), "utf8"));
  const methods = new Set(runs.map((run) => run.method));
  methods.delete("matrix_itself");
  const scored = [...methods].flatMap((method) => {
    const matching = runs.filter((run) => run.cell === cell && run.method === method && run.cross);
    return matching.length === files
      ? { method, cross: mean(matching.map((run) => Number(run.cross))) }
      : [];
  });
  return scored.sort((a, b) => b.cross - a.cross)[0];
}

export default () =>
  withPage(async ({ page }) => {
    for (const cell of ["mesc", "gm06990"]) {
      const names = readdirSync(FOLDER).filter((name) => name.startsWith(cell));
      const [total, structure] = [{ seconds: 0, peakBytes: 0 }, join(scratch, "structure.tsv")];
      const scores = [];
      for (const input of names) {
        const run = await runJob(page, { analysis: "fold", input, workers: 1 }, [
          join(FOLDER, input),
        ]);
        total.seconds += run.seconds;
        total.peakBytes = Math.max(total.peakBytes, run.peakBytes);
        writeFileSync(structure, await resultFile(page, "structure.tsv"));
        const other = input.replace(/ncoi|hindiii/, (enzyme) =>
          enzyme === "ncoi" ? "hindiii" : "ncoi",
        );
        scores.push(Number(score("cross", structure, join(FOLDER, other)).match(/-?\d\.\d+/)?.[0]));
      }
      const { method, cross } = bestPeer(cell, names.length);
      const note = `cross-enzyme Spearman ${mean(scores).toFixed(4)} against ${cross.toFixed(4)} for ${method}`;
      row(`fold, the ${names.length} maps of ${cell}`, total, null, note);
    }
  });
