// Each analysis at its usual size and at ten times that. Scans and variants have their own cases.
import { basename } from "node:path";
import { blocked, mb, row, s, withPage } from "../harness.js";
import { band, contacts, labelled, motifs, peaks } from "../inputs.js";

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
  onPeaks("analyze on one strand", { analysis: "analyze", strand: "given" }, 10_000, 100),
  [
    "differential, two sets of 5,000 x 200 bp",
    { analysis: "differential" },
    (times) => labelled(times * 10_000),
  ],
  ["loops, 6,000 bins", { analysis: "loops" }, (times) => band(times * 6000)],
  [
    "fold with an ensemble, 100,000 contacts",
    { analysis: "fold", ensemble: 100 },
    (times) => contacts(times * 100_000),
  ],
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
