// Chromium with a profile on disk, as users have it, and with site data blocked.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";
import { ROOT, launchOptions } from "../../scripts/lib/browser.js";
import { serve } from "../../scripts/lib/serve.js";
import { CTCF, answer, button, finish, give, scratch } from "./support.js";

const server = await serve(join(ROOT, "dist"));
after(server.close);
const slow = { timeout: 300_000 };

async function inProfile(name, route, body) {
  const options = { ...launchOptions(), serviceWorkers: "block" };
  const browser = await chromium.launchPersistentContext(join(scratch, name), options);
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(60_000);
    await page.goto(server.url + route);
    await body(page);
  } finally {
    await browser.close();
  }
}

async function discover(page) {
  await give(page, CTCF);
  await page.getByText("Which motifs do my sequences share?").click();
  await finish(page);
  assert.match(await answer(page), /CTCF/);
}

test(
  "a run that an earlier release named opens after a restart, and takes a new name",
  slow,
  async () => {
    const name = (page) => page.getByLabel("Name of the run");
    await inProfile("kept", "", async (page) => {
      await discover(page);
      await page.getByRole("link", { name: "Saved" }).click();
      await page.getByText("is CTCF-like").waitFor();
      // Earlier releases wrote a new name into the entry, and had no database of names.
      await page.evaluate(async () => {
        const [run] = await window.motifoldStore.all();
        const entry = JSON.stringify({ ...JSON.parse(run.entry), name: "earlier" });
        await window.motifoldStore.replace({ ...run, entry });
        await new Promise((done) => (indexedDB.deleteDatabase("motifold-names").onsuccess = done));
      });
    });
    await inProfile("kept", "#/saved", async (page) => {
      assert.equal(await name(page).inputValue(), "earlier");
      await name(page).fill("later");
      await finish(page, button(page, "Open"));
    });
    await inProfile("kept", "#/saved", async (page) => {
      assert.equal(await name(page).inputValue(), "later");
      await finish(page, button(page, "Open"));
      assert.match(await answer(page), /CTCF/);
    });
  },
);

test("with site data blocked, a job runs and says that it was not kept", slow, async () => {
  const BLOCK = 2;
  mkdirSync(join(scratch, "blocked/Default"), { recursive: true });
  writeFileSync(
    join(scratch, "blocked/Default/Preferences"),
    JSON.stringify({ profile: { default_content_setting_values: { cookies: BLOCK } } }),
  );
  await inProfile("blocked", "", async (page) => {
    const lock = () => navigator.locks.request("a", () => "given").catch(() => "refused");
    assert.equal(await page.evaluate(lock), "refused");
    await discover(page);
    await page.getByText("This run was not kept").waitFor();
  });
});
