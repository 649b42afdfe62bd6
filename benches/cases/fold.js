import { basename } from "node:path";
import { DATA } from "../../scripts/lib/browser.js";
import { blocked, inTurns, row, runAnew, timedScript, withPage } from "../harness.js";

/**
 * The milliseconds from a key that turns the model until it is drawn.
 * @param {import("playwright-core").Page} page
 */
function turn(page) {
  return page.locator(".results canvas[aria-busy=false]").evaluate(async (canvas) => {
    const [start, frames] = [performance.now(), 20];
    for (let frame = 0; frame < frames; frame++) {
      canvas.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft", bubbles: true }));
      do await new Promise((done) => setTimeout(done));
      while (canvas.ariaBusy === "true");
    }
    return (performance.now() - start) / frames;
  });
}

export default () =>
  withPage(async ({ page, time, longestTask }) => {
    const bins = (/** @type {any} */ run) => run.report.fold.structure.bins.length;
    const [map, weights] = ["RAWobserved", "KRnorm"].map(
      (kind) => `${DATA}/hic/large/rao_chr20_50kb.${kind}.gz`,
    );
    const [ours, other] = await inTurns([
      () => runAnew(page, { analysis: "fold", input: basename(map) }, [map, weights]),
      () => timedScript("shrec3d.py", map, weights, "50000"),
    ]);
    row(
      `fold, ${bins(ours)} bins, with the alpha search`,
      ours,
      ["numpy ShRec3D", other],
      blocked(await longestTask()),
    );

    const fine = `${DATA}/hic/large/rao_chr20_25kb_raw.tsv.gz`;
    const large = await time({ analysis: "fold", input: basename(fine) }, [fine]);
    const note = `${Math.round(await turn(page))} ms a frame when turned, in software WebGL; ${blocked(await longestTask())}`;
    row(`fold, ${bins(large)} bins`, large, null, note);
  });
