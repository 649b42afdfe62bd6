import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { gunzipSync } from "node:zlib";
import { DATA, ROOT, runJob } from "../../scripts/lib/browser.js";
import {
  answer,
  button,
  example,
  exported,
  finish,
  give,
  needsData,
  saved,
  suite,
  written,
} from "./support.js";

const EXAMPLES = `${ROOT}/assets/examples`;
const inPage = await suite();
const card = (page, title) =>
  page.locator(".card", { has: page.getByRole("heading", { name: title, exact: true }) });

inPage("a survey judges each ChIP, and a card changes its factor", async (page) => {
  await finish(page, example(page, "Six ChIPs"));
  assert.match(await answer(page), /^4 of the 6 samples .*Met31 is indirect.*Gcn4 looks like open/);
  const indirect = card(page, "simulated_Met31");
  await indirect.getByLabel("Factor").fill("Cbf1");
  await finish(page, indirect.getByRole("button", { name: "Run again" }));
  await page.getByText("5 of the 6 samples").waitFor();
  const { content } = await exported(page, "samples.tsv");
  assert.match(String(content), /simulated_Met31\t\d+\tCBF1\t[^\t]+\t[\d.]+\tdirect/);
});

inPage("a cell of the matrix opens to its peaks, which can be analysed", async (page) => {
  await finish(page, example(page, "Six ChIPs"));
  const cell = /summits of simulated_Met31 coincide with one of simulated_Cbf1/;
  await page.locator("[data-choice]", { hasText: cell }).click();
  const shared = card(page, "simulated_Met31 and simulated_Cbf1").locator(".row").first();
  const [, count] = /^(\d+) peaks in both/.exec(await shared.textContent());
  await finish(page, shared.getByRole("button", { name: "Analyse" }));
  await page.getByText(`simulated_Cbf1.narrowPeak: ${count} peaks`).first().waitFor();
});

inPage(
  "every cell opens, also where there are too many pairs to have a card each",
  async (page) => {
    const peaks = String(gunzipSync(readFileSync(`${EXAMPLES}/simulated_Reb1_rep1.bed.gz`)));
    const part = (_, at) =>
      written(
        `part${at}.bed`,
        peaks
          .split("\n")
          .slice(20 * at, 20 * at + 60)
          .join("\n"),
      );
    const paths = Array.from({ length: 11 }, part);
    const job = { analysis: "survey", input: paths.map((path) => basename(path)) };
    await runJob(page, { ...job, genome: "sacCer3.2bit" }, [...paths, `${EXAMPLES}/sacCer3.2bit`]);
    const cell = page.locator("[data-row]").first();
    const [, first, second] = /summits of (\w+) coincide with one of (\w+)/.exec(
      await cell.textContent(),
    );
    await cell.click();
    const title = new RegExp(`^(${first} and ${second}|${second} and ${first})$`);
    const opened = page.locator(".card", { has: page.getByRole("heading", { name: title }) });
    const { content } = await saved(page, button(opened, "Save").first());
    assert.equal(String(content).trim().split("\n").length, 60);
  },
);

inPage("a cell's files propose a survey against its open peaks", needsData, async (page) => {
  const names = ["DNase", "GATA1", "NFE2", "MAFK"];
  const paths = names.map((name) => `${DATA}/cells/K562/${name}.narrowPeak.gz`);
  await give(page, ...paths, `${DATA}/human/hg19_chr20.2bit`);
  await finish(page);
  assert.equal(await answer(page), "All 3 samples show direct binding by their factor.");
  await page.getByText("83% of the summits of NFE2 coincide with one of MAFK").first().waitFor();
});
