// The answer on the first screen, and the addresses of runs.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import {
  answer,
  button,
  cardsOf,
  example,
  exported,
  factors,
  finish,
  openSection,
  resultDrawn,
  suite,
  written,
} from "./support.js";

const inPage = await suite();
const laptop = { context: { viewport: { width: 1366, height: 768 } } };
const question = (page, text) => page.locator(".question", { hasText: text }).waitFor();

async function assertAnswersFirst(page) {
  for (const part of [".answer p", ".answer svg"]) {
    const { y, height } = await page.locator(part).boundingBox();
    assert.ok(y > 0 && y + height < 768, part);
  }
  assert.ok((await page.locator(".answer svg").boundingBox()).height > 100);
  assert.equal((await factors(page)).filter((name) => name.includes("CTCF")).length, 1);
  const [scrolled, height] = await page.evaluate(() => [scrollY, document.body.scrollHeight]);
  assert.ok(scrolled === 0 && height < 1800, `${height} px`);
  assert.equal(
    await page.getByText("Sites are in genome coordinates").locator("visible=true").count(),
    0,
  );
}

inPage(
  "the answer and its logo need no scrolling, in the page and in its report",
  laptop,
  async (page) => {
    await finish(page, example(page, "CTCF"));
    await assertAnswersFirst(page);
    const known = await openSection(page, "Known motifs at the summit");
    await known.getByText("What do these mean?").first().click();
    await known
      .locator("dd", { hasText: "How fast the sites thin out" })
      .getByRole("link")
      .waitFor();
    await page.mouse.wheel(0, 2000);
    await page.waitForFunction(() => scrollY > 200);
    assert.equal((await page.locator(".bar").boundingBox()).y, 0);

    const report = await page.context().browser().newPage(laptop.context);
    const path = written("report.html", (await exported(page, "report.html")).content);
    await report.goto(pathToFileURL(path).href);
    await assertAnswersFirst(report);
    await report.emulateMedia({ media: "print" });
    assert.ok(
      await report
        .locator(".card")
        .first()
        .evaluate((card) => card.checkVisibility()),
    );
    await report.emulateMedia({ media: "screen" });
    await report.locator("a.factor").first().click();
    await report.locator(".card").first().waitFor();
    await report.close();
  },
);

inPage("Back, Forward and Reload lead to each result of a chain", async (page) => {
  await finish(page, example(page, "CTCF"));
  const first = await answer(page);
  await finish(page, button((await cardsOf(page)).first(), "Scan"));
  await page.goBack();
  await question(page, "What binds in my peaks?");
  assert.equal(await answer(page), first);
  await page.goBack();
  await page.locator(".fresh").waitFor();
  await page.goForward();
  await question(page, "What binds in my peaks?");
  await page.goForward();
  await question(page, "Where are the sites?");
  await page.getByRole("link", { name: "Back to “What binds in my peaks?”" }).waitFor();

  await page.reload();
  await question(page, "Where are the sites?");
  assert.match(String((await exported(page, "sites.bed")).content), /^chr/);
  await page.getByRole("link", { name: "Back to the result" }).click();
  await question(page, "What binds in my peaks?");
  await page.getByRole("link", { name: "Manual" }).click();
  await page.getByRole("link", { name: "Analyse", exact: true }).click();
  await resultDrawn(page);
  assert.equal(await answer(page), first);
  await button(page, "New analysis").click();
  await page.locator(".fresh").waitFor();
  await page.goBack();
  assert.equal(await answer(page), first);
});

inPage(
  "the address of another browser's run gets a message",
  { route: "#/run/1-2" },
  async (page) => {
    assert.match(await page.getByRole("alert").textContent(), /does not have that run.*export/s);
  },
);

inPage(
  "every link of the manual leads to a page and a heading",
  { route: "#/manual" },
  async (page) => {
    await page.locator(".manual img").first().waitFor();
    const hrefs = (selector) =>
      page.locator(selector).evaluateAll((all) => all.map((link) => link.hash));
    const [links, places] = [new Set(), new Set()];
    for (const route of await hrefs(".manual nav a")) {
      await page.locator(`.manual nav a[href="${route}"]`).click();
      await page.locator(`.manual nav a[href="${route}"][aria-current]`).waitFor();
      const ids = await page.locator("article [id]").evaluateAll((all) => all.map(({ id }) => id));
      [route, ...ids.map((id) => `${route}#${id}`)].forEach((place) => places.add(place));
      (await hrefs('article a[href^="#"]')).forEach((link) => links.add(link));
    }
    assert.ok(links.size > 30);
    assert.deepEqual(
      [...links].filter((link) => !places.has(link)),
      [],
    );
  },
);
