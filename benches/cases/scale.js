// Each analysis at its usual size and at ten times that. Scans are in genome.js.
import { basename } from "node:path";
import { blocked, mb, row, s, withPage } from "../harness.js";
import { contacts, motifs, peaks } from "../inputs.js";

/** @typedef {[string, object, (times: number) => string]} Work */

/** @type {(name: string, job: object, count: number, width: number) => Work} */
const onPeaks = (name, job, count, width) => [
  `${name}, ${count} x ${width} bp`,
  job,
  (times) => peaks(times * count, width),
];

/** @type {Work[]} */
const WORK = [
  onPeaks("analyze", { analysis: "analyze" }, 10_000, 500),
  onPeaks("SEME", { analysis: "discover" }, 10_000, 200),
  onPeaks("XPRIME", { analysis: "discover", method: "xprime" }, 10_000, 200),
  onPeaks("Gibbs", { analysis: "discover", method: "gibbs", motifs: 2 }, 200, 200),
  onPeaks("words", { analysis: "discover", method: "words" }, 10_000, 200),
  onPeaks("enrich", { analysis: "enrich" }, 10_000, 500),
  onPeaks("pairs", { analysis: "pairs" }, 10_000, 200),
  onPeaks("modules", { analysis: "modules" }, 10_000, 200),
  onPeaks("score", { analysis: "score" }, 10_000, 200),
  ["compare, 1,019 motifs", { analysis: "compare" }, motifs],
  ["fold, 700,000 contacts", { analysis: "fold" }, (times) => contacts(times * 700_000)],
];

export default async () => {
  for (const [name, settings, input] of WORK)
    await withPage(async ({ time, longestTask }) => {
      const at = (/** @type {string} */ path) =>
        time({ ...settings, input: basename(path), workers: 2 }, [path]);
      const [usual, tenfold] = [await at(input(1)), await at(input(10))];
      const note = `ten times that: ${s(tenfold.seconds)}, ${mb(tenfold.peakBytes)}; ${blocked(await longestTask())}`;
      row(`${name}, two workers`, usual, null, note);
    });
};
