// Each lesson, doing what its question says. tests/native/lessons.rs checks the figures more closely.
import assert from "node:assert/strict";
import { button, finish, openSection, suite } from "./support.js";

const inPage = await suite();
const lesson = (id, claim, body) => inPage(`${id}: ${claim}`, { route: `#/learn/${id}` }, body);
const set = (page, label, value) => page.getByLabel(label).first().fill(String(value));
const shows = (page, text) => page.locator(".results", { hasText: text }).waitFor();

lesson("logo", "few sites look too sure, and the next lesson follows", async (page) => {
  await set(page, "Sites", 5);
  await shows(page, "5 of 5 sites");
  const text = await page.locator(".card").textContent();
  const [counted, truth] = text
    .match(/([\d.]+) bits counted; ([\d.]+) true/)
    .slice(1)
    .map(Number);
  assert.ok(counted > truth);
  await page.getByText("Show the answer").click();
  await page.getByText("Five sites often agree by chance").waitFor();
  await page.getByRole("link", { name: /^Next: Expectation/ }).click();
  await shows(page, "at step 0");
});

lesson("em", "only the good start reaches the truth", async (page) => {
  await set(page, "Step", 25);
  await shows(page, /with the truth(0\.9|1\.0).*sequences at step 25/s);
  await page.getByRole("combobox", { name: "Start" }).selectOption("1");
  await shows(page, /with the truth0\.[0-6]/);
});

lesson("background", "the input's background gives about 40 sites", async (page) => {
  await set(page, "Share of G and C", 0.7);
  await shows(page, /G or C70.*G or C50.*GC-rich motif\d{3}even motif\d+AT-rich motif\d(?!\d)/s);
  await page.getByRole("combobox", { name: "Background" }).selectOption("1");
  await shows(page, /GC-rich motif[2-5]\deven motif[2-5]\dAT-rich motif[2-5]\d(?!\d)/);
});

lesson("repeats", "a simple count is fooled twice, and Motifold is not", async (page) => {
  await shows(page, /finds a false motif.*Motifold finds nothing/s);
  await set(page, "Share with a copy", 0);
  await shows(page, /words finds nothing.*Motifold finds nothing/s);
  await set(page, "Times that each peak", 3);
  await shows(page, /finds a false motif.*Motifold finds nothing.*merged/s);
});

lesson("centre", "the histogram stays when the signal goes", async (page) => {
  await shows(page, /All \d+ matches.*The sites gather/s);
  await set(page, "Spread", 250);
  await shows(page, /All \d+ matches.*No gathering/s);
});

lesson("gaps", "one gap is preferred only if one was planted", async (page) => {
  await shows(page, "GapflexiblePreferred gapsnone");
  await set(page, "Range of gaps", 0);
  await shows(page, /Gap(fixed at|mostly) \d+ bpPreferred gaps\d/);
});

lesson("pareto", "the best module is the planted pair", async (page) => {
  await shows(
    page,
    /The best module is (ATGCAAAT & CATTGTC|CATTGTC & ATGCAAAT): it is in [1-5]\d of/,
  );
});

lesson("fold", "only a second shape is called a mixture", async (page) => {
  await shows(page, "One structure explains the contacts");
  await set(page, "Share of cells", 0.5);
  await shows(page, /The other cells' shape.*No single structure/s);
  await set(page, "Noise", 0.5);
  await set(page, "Share of cells", 0);
  await shows(page, /One structure explains the contacts|too few contacts/);
});

lesson("sequences", "a rare and impure motif is drawn, and lost", async (page) => {
  const picture = page.locator(".results svg rect");
  await picture.nth(12).waitFor();
  await set(page, "Chance that a letter", 0.6);
  await set(page, "Share with the motif", 0.1);
  await picture.nth(12).waitFor({ state: "detached" });
  await finish(page, button(page, "Analyse these data"));
  assert.match(await (await openSection(page, "Against the truth")).textContent(), /not recovered/);
});

lesson("contacts", "each shape is drawn with its map", async (page) => {
  const map = page.locator(".results image");
  const helix = await map.getAttribute("href");
  await page.getByRole("combobox", { name: "Shape" }).selectOption("2");
  await page.locator(`.results image:not([href="${helix}"])`).waitFor();
  await shows(page, "The true shape");
});
