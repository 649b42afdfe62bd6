import assert from "node:assert/strict";
import { answer, example, exported, finish, suite } from "./support.js";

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
