// The memory of jobs at the limits of docs/formats.md. Pairs and modules reach theirs in scale.js.
import { runJob } from "../../scripts/lib/browser.js";
import { row, withPage } from "../harness.js";
import { noise, peaks } from "../inputs.js";

/**
 * @param {string} name
 * @param {object} job
 * @param {string[]} paths
 */
const measure = (name, job, paths) =>
  withPage(async ({ page }) => row(name, await runJob(page, { input: "peaks.fa", ...job }, paths)));

export default async () => {
  const control = noise("control.fa", 400_000, 500);
  // Four workers are more than the copies of so large a set may go to.
  const analyze = { analysis: "analyze", library: "TGTTTACA", control: "control.fa", workers: 4 };
  await measure("analyze with one known motif, 200 Mb and a control as large", analyze, [
    peaks(400_000, 500),
    control,
  ]);
  const input = peaks(100_000, 500);
  await measure("XPRIME, 50 Mb", { analysis: "discover", method: "xprime" }, [input]);
  const words = { analysis: "discover", method: "words", wildcards: 0, "word-gap": 0 };
  await measure("plain words, 50 Mb against 200 Mb", { ...words, control: "control.fa" }, [
    input,
    control,
  ]);
};
