// Saved runs and project files.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DATA } from "../../scripts/lib/browser.js";
import {
  CTCF,
  answer,
  button,
  exported,
  finish,
  give,
  needsData,
  openForm,
  saved,
  suite,
  written,
} from "./support.js";

const inPage = await suite();
const VERSION_1 = join(import.meta.dirname, "../fixtures/version-1.motifold");
const names = (page) => page.getByLabel("Name of the run");
const importing = (page, path) => page.getByLabel("Import a project").setInputFiles(path);

async function showSaved(page) {
  await page.getByRole("link", { name: "Saved" }).click();
  await page.locator(".file, .verdict").first().waitFor();
}

async function runAndKeep(page) {
  await give(page, CTCF);
  await page.getByText("Which motifs do my sequences share?").click();
  await finish(page);
}

inPage(
  "a run survives a reload, and can be renamed, exported, deleted, imported and run again",
  async (page) => {
    await runAndKeep(page);
    const sites = (await exported(page, "sites.tsv")).content;
    await showSaved(page);
    await page.locator(".run", { has: page.locator("svg"), hasText: "is CTCF-like" }).waitFor();
    await names(page).fill("<b>mine</b>");
    await names(page).press("Tab");
    const project = written(
      "p.motifold",
      (await saved(page, button(page, "Export project"))).content,
    );
    await page.reload();
    assert.equal(await names(page).inputValue(), "<b>mine</b>");
    await button(page, "Delete").click();
    await button(page, "Delete for good").click();
    await page.getByText("Nothing is saved yet").waitFor();
    await importing(page, project);
    for (const action of ["Open", "Run again"]) {
      await finish(page, button(page, action));
      assert.deepEqual((await exported(page, "sites.tsv")).content, sites);
      await showSaved(page);
    }
  },
);

inPage("a project of version 1 opens whole", { route: "#/saved" }, async (page) => {
  await importing(page, VERSION_1);
  await names(page).nth(2).waitFor();
  for (const [index, file, content] of [
    [0, "structure.tsv", /simulated\t0\t/],
    [1, "modules.tsv", /ATGCAAAT/],
    [2, "sites.tsv", /TGACTCAG/],
  ]) {
    await finish(page, button(page, "Open").nth(index));
    assert.match(String((await exported(page, file)).content), content);
    await showSaved(page);
  }
});

inPage(
  "each run of the first release's project opens with its inputs, and saves its files",
  { route: "#/saved", ...needsData },
  async (page) => {
    await importing(page, join(DATA, "released/all-analyses.motifold"));
    await names(page).nth(10).waitFor();
    for (let index = 0; index < 11; index++) {
      const [input] = (await names(page).nth(index).inputValue()).split(", ");
      await finish(page, button(page, "Open").nth(index));
      assert.equal(await page.getByLabel(`Role of ${input}`).inputValue(), "input");
      const table = await exported(page, /\.tsv$/);
      assert.match(String(table.content), /^\w+\t.*\n.+\n/, table.name);
      await showSaved(page);
    }
  },
);

inPage(
  "a newer or damaged project is refused with nothing changed",
  { route: "#/saved" },
  async (page) => {
    const whole = readFileSync(VERSION_1, "latin1");
    for (const [text, message] of [
      [whole.replace("project 1", "project 2"), "has format 2"],
      [whole.slice(0, -1), "cut short or has changed"],
      [whole.replace('"name":"', '"name":"x'), "header has changed"],
      [whole.replace("planted=", "plunted="), "cut short or has changed"],
      [">a\nACGT\n", "not a Motifold project"],
    ]) {
      await importing(page, written("bad.motifold", Buffer.from(text, "latin1")));
      await page.getByRole("alert").filter({ hasText: message }).waitFor();
      assert.equal(await names(page).count(), 0);
    }
  },
);

inPage(
  "a full or forbidden store gives a message, and the result can still be saved",
  async (page) => {
    await give(page, CTCF);
    for (const [name, message] of [
      ["QuotaExceededError", "storage is full"],
      ["SecurityError", "does not let this page store"],
    ]) {
      await page.evaluate((name) => {
        IDBObjectStore.prototype.add = () => {
          throw new DOMException("", name);
        };
      }, name);
      await finish(page);
      await page.getByText(message).waitFor();
      assert.match(String((await exported(page, "motifs.meme")).content), /MOTIF/);
    }
  },
);

inPage("two tabs keep each other's runs, and a deleted run is not brought back", async (page) => {
  const other = await page.context().newPage();
  await other.goto(page.url());
  await Promise.all([page, other].map(runAndKeep));
  for (const tab of [page, other]) {
    assert.match(String((await exported(tab, "sites.tsv")).content), /CTCF/);
    await showSaved(tab);
  }
  await Promise.all(
    [page, other].map((tab) => tab.reload().then(() => names(tab).nth(1).waitFor())),
  );
  await button(other, "Delete").first().click();
  await button(other, "Delete for good").click();
  await names(other).nth(1).waitFor({ state: "detached" });
  await names(page).first().fill("too late");
  await names(page).first().press("Tab");
  await page.reload();
  assert.match(await names(page).inputValue(), /^CTCF/);
});

inPage("a run that was cut off can be run again", async (page) => {
  await give(page, CTCF);
  await page.evaluate(() => (Worker.prototype.postMessage = () => {}));
  await button(page, "Run").click();
  await showSaved(page);
  await page.reload();
  await page.getByText("not finished").waitFor();
  await finish(page, button(page, "Run again"));
  assert.match(await answer(page), /CTCF/);
});

inPage(
  "names stay with their runs, a double click deletes none, and no run is imported twice",
  { route: "#/saved" },
  async (page) => {
    await importing(page, VERSION_1);
    await page.getByText("Added 3 runs from version-1.motifold.").waitFor();
    const all = () => names(page).evaluateAll((fields) => fields.map(({ value }) => value));
    const last = (await all())[2];
    for (const [index, name] of ["first", "second"].entries()) {
      await names(page).nth(index).fill(name);
      await names(page).nth(index).press("Tab");
    }
    await button(page, "Delete").first().dblclick();
    await button(page, "Cancel").click();
    await importing(page, VERSION_1);
    await page.getByText("Added 0 runs from version-1.motifold. 3 were here already.").waitFor();
    assert.deepEqual(await all(), ["first", "second", last]);
    await button(page, "Delete").first().click();
    await button(page, "Delete for good").click();
    await names(page).nth(2).waitFor({ state: "detached" });
    assert.deepEqual(await all(), ["second", last]);
  },
);

inPage("Open asks before it stops a running job", { route: "#/saved" }, async (page) => {
  await importing(page, VERSION_1);
  await names(page).nth(2).waitFor();
  await page.getByRole("link", { name: "Analyse" }).click();
  await give(page, CTCF);
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message, moved) {
      if (!message[0]?.Run) post.call(this, message, moved);
    };
  });
  await button(page, "Run").click();
  await showSaved(page);
  await names(page).nth(3).waitFor();
  await button(page, "Open").last().click();
  await page.getByText("A job is still running").waitFor();
  await finish(page, button(page, "Stop it and go on"));
  assert.match(String((await exported(page, "sites.tsv")).content), /TGACTCAG/);
});

inPage(
  "each run of the second release's project opens, with its input and its question",
  { route: "#/saved", ...needsData },
  async (page) => {
    await importing(page, join(DATA, "released/e91159a.motifold"));
    await names(page).nth(7).waitFor();
    for (let index = 0; index < 8; index++) {
      const [input] = (await names(page).nth(index).inputValue()).split(", ");
      await finish(page, button(page, "Open").nth(index));
      await openForm(page);
      await page.locator("button:enabled", { hasText: /^Run$/ }).waitFor();
      assert.equal(await page.getByLabel(`Role of ${input}`).inputValue(), "input");
      const question = await page.locator(".question").textContent();
      assert.ok(await page.getByRole("radio", { name: question }).isChecked(), question);
      assert.match(String((await exported(page, /\.tsv$/)).content), /^\w+\t.*\n.+\n/);
      await showSaved(page);
    }
  },
);
