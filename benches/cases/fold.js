import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { DATA } from "../../scripts/lib/browser.js";
import { python } from "../../scripts/lib/peers.js";
import { blocked, median, row, scratch, withPage } from "../harness.js";

/**
 * The milliseconds of the page's thread for each step of turning the model.
 * @param {import("playwright-core").Page} page
 */
function turn(page) {
  return page.locator(".results canvas").evaluate(async (canvas) => {
    const [start, frames] = [performance.now(), 20];
    for (let frame = 0; frame < frames; frame++) {
      canvas.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft", bubbles: true }));
      await new Promise(requestAnimationFrame);
    }
    return (performance.now() - start) / frames;
  });
}

export default () =>
  withPage(async ({ page, time, longestTask }) => {
    const fold = (/** @type {string[]} */ ...paths) =>
      time({ analysis: "fold", input: basename(paths[0]) }, paths);
    const [map, weights] = ["RAWobserved", "KRnorm"].map(
      (kind) => `${DATA}/hic/large/rao_chr20_50kb.${kind}.gz`,
    );
    const ours = await fold(map, weights);
    const other = await median(() =>
      JSON.parse(python(join(import.meta.dirname, "../peers/shrec3d.py"), map, weights, "50000")),
    );
    const bins = (/** @type {any} */ run) => run.report.fold.structure.bins.length;
    row(
      `fold, ${bins(ours)} bins, with the alpha search`,
      ours,
      ["numpy ShRec3D", other.seconds],
      `Spearman ${ours.report.fold.fit.spearman.toFixed(3)}`,
    );
    const large = await fold(`${DATA}/hic/large/rao_chr20_25kb_raw.tsv.gz`);
    row(`fold, ${bins(large)} bins`, large, null, blocked(await longestTask()));

    const point = (/** @type {number} */ at) => [Math.cos(at / 40), Math.sin(at / 40), at / 600];
    const near = (/** @type {number} */ i) =>
      Array.from({ length: Math.min(300, 2999 - i) }, (_, step) => i + 1 + step)
        .map(
          (j) =>
            `${i * 1e4}\t${j * 1e4}\t${1 / Math.hypot(...point(i).map((x, axis) => x - point(j)[axis]))}\n`,
        )
        .join("");
    writeFileSync(
      join(scratch, "helix.txt"),
      Array.from({ length: 3000 }, (_, i) => near(i)).join(""),
    );
    const helix = await time({ analysis: "fold", input: "helix.txt", alpha: 1, balance: "none" }, [
      join(scratch, "helix.txt"),
    ]);
    row(
      `fold, a helix of ${bins(helix)} bins`,
      helix,
      null,
      `${Math.round(await turn(page))} ms a frame when turned, in software WebGL`,
    );
  });
