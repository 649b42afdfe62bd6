import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT, runJob } from "../../scripts/lib/browser.js";
import { answer, example, exported, finish, give, openForm, suite, written } from "./support.js";

const inPage = await suite();
const EXAMPLES = join(ROOT, "assets/examples");

inPage("the heat map of three samples opens to the peaks behind a cell", async (page) => {
  await finish(page, example(page, "Three cell types"));
  await page.getByText("These data are simulated.").waitFor();
  assert.match(await answer(page), /liver with [^;]*HNF4/);
  await page.locator("[data-choice]", { hasText: "MEF2 in simulated_muscle" }).click();
  assert.equal(await page.locator(".card h3").textContent(), "MEF2 in simulated_muscle");
  await page.getByText(/sequences with a site in simulated_muscle/).click();
  assert.match(await page.locator(".card td").first().textContent(), /^simulated_muscle_/);
  const { content } = await exported(page, "activity.tsv");
  assert.match(String(content), /^condition\tmotif_id\tmotif_name\teffect\tqvalue\texplained_by/);
});

inPage("several peak files are compared, and none is left out in silence", async (page) => {
  const peaks = ["chrIV", "chrVII", "chrXV"].map((name) => {
    const line = (_, at) => `${name}\t${5000 * at + 1000}\t${5000 * at + 1200}\n`;
    return written(`${name}.bed`, Array.from({ length: 100 }, line).join(""));
  });
  await give(page, ...peaks, join(EXAMPLES, "sacCer3.2bit"));
  assert.ok(await page.getByRole("radio", { name: /set my samples apart/ }).isChecked());
  await finish(page);
  await page.getByText(/300 distinct sequences and 3 conditions/).waitFor();
  await page.getByText("No known motif sets the conditions apart").waitFor();
  await openForm(page);
  await page.getByRole("radio", { name: /What binds in my peaks/ }).check();
  await page.getByText("the samples to compare are not used").waitFor();
});

inPage("a script gives several inputs as a list", async (page) => {
  const input = ["simulated_liver.fa.gz", "simulated_blood.fa.gz"];
  const paths = input.map((name) => join(EXAMPLES, name));
  const { report } = await runJob(page, { analysis: "differential", input }, paths);
  const names = report.activity.conditions.map(({ name }) => name);
  assert.deepEqual(names, ["simulated_liver", "simulated_blood"]);
});
