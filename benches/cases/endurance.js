import { join } from "node:path";
import { ROOT, runJob } from "../../scripts/lib/browser.js";
import { mb, row, withPage } from "../harness.js";

export default () =>
  withPage(async ({ page, tabBytes }) => {
    const [job, path] = [
      { analysis: "analyze", input: "CTCF.fa.gz" },
      join(ROOT, "assets/examples/CTCF.fa.gz"),
    ];
    const cancelled = () =>
      page.evaluate(async (job) => {
        const file = new File(
          [await (await fetch(`assets/examples/${job.input}`)).blob()],
          job.input,
        );
        await /** @type {any} */ (window).motifold
          .run(job, [file], { signal: AbortSignal.timeout(150) })
          .catch(() => {});
      }, job);
    const notes = [];
    for (let number = 1; number <= 50; number++) {
      if (number % 5 === 3) {
        await cancelled();
        continue;
      }
      if (number % 5 === 1) {
        const input = "IMR90_2Mb.bg2.gz";
        await runJob(page, { analysis: "fold", input }, [join(ROOT, "assets/examples", input)]);
        await page.locator("canvas[aria-busy=false]").waitFor();
        continue;
      }
      const run = await runJob(page, job, [path]);
      if (number % 10 === 0) notes.push(`${page.workers().length} and ${mb(await tabBytes())}`);
      if (number === 50)
        row(
          "analyze, CTCF example: the 50th run, after 10 cancelled and 10 folds",
          run,
          null,
          `workers and the tab's peak after each ten: ${notes.join(", ")}`,
        );
    }
  });
