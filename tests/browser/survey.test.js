import assert from "node:assert/strict";
import { answer, example, exported, finish, suite } from "./support.js";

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
