import assert from "node:assert/strict";
import {
  answer,
  button,
  example,
  exported,
  finish,
  give,
  saved,
  suite,
  written,
} from "./support.js";

const inPage = await suite();

inPage("a model is learnt, reads the sequences, and follows an edit", async (page) => {
  await finish(page, example(page, "Learn a model"));
  assert.match(await answer(page), /AUC of 0\.\d\d on held-out sequences.*HNF4/);
  const { content } = await exported(page, "weights.tsv");
  assert.match(String(content.slice(0, 40)), /^AAAAAAAAAA\t-?0\.\d{6}\n/);

  await page.getByRole("button", { name: "Read the sequences with it" }).click();
  const card = page.locator(".card:has(textarea)").first();
  const letters = card.locator("textarea");
  const given = await letters.inputValue();
  const other = given[20] === "A" ? "C" : "A";
  await card.locator(`[data-edit="${other}20"]`).click();
  await card.getByText(/which is [+-]\d\.\d{3} from/).waitFor();
  assert.equal(await letters.inputValue(), given.slice(0, 20) + other + given.slice(21));

  await letters.fill("ACGT!");
  await card.getByText("is no letter of DNA").waitFor();
  await card.getByRole("button", { name: "Undo the edits" }).click();
  await card.getByText("Model score").waitFor();
  assert.equal(await card.getByText(/which is/).count(), 0);
});

inPage("a model's weights come back from a project, and then score variants", async (page) => {
  await finish(page, example(page, "Learn a model"));
  const weights = (await exported(page, "weights.tsv")).content;
  await page.getByRole("link", { name: "Saved" }).click();
  const project = (await saved(page, button(page, "Export project"))).content;
  await page.reload();
  await button(page, "Delete").click();
  await button(page, "Delete for good").click();
  await page.getByText("Nothing is saved yet").waitFor();
  await page.getByLabel("Import a project").setInputFiles(written("model.motifold", project));
  await button(page, "Open").waitFor();
  await finish(page, button(page, "Open"));
  assert.ok(weights.equals((await exported(page, "weights.tsv")).content));

  const flank = "CTGCATCGTAGCATCCGATCAGCTCGTACG";
  const rows = [
    "id\tleft\tref\talt\tright",
    `plain\t${flank}\tA\tC\t${flank}`,
    `breaks\t${flank}GGTCCA\tA\tC\tAGGTCA${flank}`,
  ];
  await give(page, written("weights.tsv", weights), written("two.tsv", rows.join("\n")));
  await finish(page);
  assert.match(await answer(page), /moves most for breaks, by -/);
});
