// Genomes by name: the common assemblies, those kept in the browser, and those of the host.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../scripts/lib/browser.js";
import { button, exported, finish, give, openForm, suite, written } from "./support.js";

const inPage = await suite();
const YEAST = join(ROOT, "assets/examples/sacCer3.2bit");
const PEAKS = written("peaks.bed", "chrIV\t1400000\t1402000\nchrXVI\t900000\t902000\n");
const choices = (page) => page.getByRole("region", { name: "Genomes" }).getByRole("listitem");
const use = (page, text) => button(choices(page).filter({ hasText: text }), "Use").click();
const showSaved = (page) => page.getByRole("link", { name: "Saved" }).click();

// Too large to be saved with a run.
const LARGE = written("mine.2bit", readFileSync(YEAST));
truncateSync(LARGE, 51e6);

async function scanned(page) {
  await openForm(page);
  await page.getByRole("radio", { name: "Where are the sites?" }).check();
  await finish(page);
  return sites(page);
}

async function sites(page) {
  const text = String((await exported(page, "sites.tsv")).content);
  assert.match(text, /chrIV\t140\d{4}\t.*chrXVI\t90\d{4}\t/s);
  return text;
}

async function keep(page) {
  await openForm(page);
  await button(page, "Keep in this browser").click();
  await page.getByText("Kept in this browser", { exact: true }).waitFor();
}

function hostYeast(folder) {
  mkdirSync(join(folder, "genomes"));
  cpSync(LARGE, join(folder, "genomes/lab.2bit"));
  writeFileSync(join(folder, "genomes/index.txt"), "lab.2bit <b>Our</b> strain\r\nlost.2bit\r\n");
}

inPage("the assemblies that fit come first, and yeast takes one click", async (page) => {
  await give(page, written("human.bed", "chr1\t249000000\t249000100\nchr22\t100\t200\n"));
  assert.match(await choices(page).textContent(), /Human hg19.*about 800 MB.*The peaks fit/);
  assert.equal(
    await choices(page).getByRole("link").getAttribute("href"),
    "https://hgdownload.soe.ucsc.edu/goldenPath/hg19/bigZips/hg19.2bit",
  );
  assert.ok(await button(page, "Run").isDisabled());
  await page.getByText("Other assemblies").click();
  await choices(page)
    .filter({ hasText: /hg38.*1 peak outside it/ })
    .waitFor();
  await button(page, "Remove").click();
  await give(page, PEAKS);
  assert.match(await choices(page).first().textContent(), /^Yeast sacCer3/);
  await use(page, "Yeast");
  await scanned(page);
});

inPage(
  "peaks dropped after a reload run on the kept genome, offline too, and so does a saved run",
  { context: { serviceWorkers: "allow" } },
  async (page) => {
    await give(page, PEAKS, LARGE);
    await keep(page);
    const expected = await scanned(page);
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    await page.context().setOffline(true);
    await page.reload();
    await give(page, PEAKS);
    await use(page, /Yeast sacCer3.*mine.2bit, 51 MB, kept/);
    assert.equal(await scanned(page), expected);
    await showSaved(page);
    await page.reload();
    await page.getByText(/take \d+ MB of the/).waitFor();
    await finish(page, button(page, "Run again").first());
    assert.equal(await sites(page), expected);

    await showSaved(page);
    await button(page, "Forget").click();
    await page.getByText("No genome is kept").waitFor();
    await page.reload();
    await finish(page, button(page, "Open").first());
    assert.equal(await sites(page), expected);
    await openForm(page);
    await page.getByText("Which genome were these peaks called on?").waitFor();
  },
);

inPage("a full store and an evicted genome give a message, and cost no run", async (page) => {
  await give(page, PEAKS, LARGE);
  const session = await page.context().newCDPSession(page);
  const origin = new URL(page.url()).origin;
  await session.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 20e6 });
  await button(page, "Keep in this browser").click();
  await page.getByText("mine.2bit was not kept: the browser's storage is full").waitFor();
  await scanned(page);

  await session.send("Storage.overrideQuotaForOrigin", { origin });
  await keep(page);
  await page.reload();
  await give(page, PEAKS);
  await choices(page).filter({ hasText: "mine.2bit" }).waitFor();
  await session.send("Storage.clearDataForOrigin", { origin, storageTypes: "indexeddb" });
  await use(page, "mine.2bit");
  await page.getByRole("alert").filter({ hasText: "no longer has this genome" }).waitFor();
  await use(page, "built in");
  await scanned(page);
});

inPage(
  "a host's genome is read by ranges, and can be kept",
  { prepare: hostYeast },
  async (page) => {
    let bytes = 0;
    page.context().on("response", (response) => {
      if (response.url().endsWith("lab.2bit"))
        bytes += Number(response.headers()["content-length"]);
    });
    await give(page, PEAKS);
    await use(page, "lost.2bit");
    await page
      .getByRole("alert")
      .filter({ hasText: "lost.2bit: this site did not send" })
      .waitFor();
    await use(page, "from this site. <b>Our</b> strain");
    const expected = await scanned(page);
    assert.ok(bytes > 1e4 && bytes < 2e6, `${bytes} bytes`);

    await showSaved(page);
    await page.reload();
    await finish(page, button(page, "Run again"));
    assert.equal(await sites(page), expected);
    await keep(page);
    await page.context().route("**/genomes/*", (route) => route.abort());
    assert.equal(await scanned(page), expected);
  },
);

inPage(
  "a host that sends no ranges is named as the cause",
  { prepare: hostYeast },
  async (page) => {
    await page.route("**/lab.2bit", (route) => route.fulfill({ path: YEAST }));
    await give(page, PEAKS);
    await use(page, "lab.2bit");
    await page.getByRole("alert").filter({ hasText: "does not send parts of files" }).waitFor();
  },
);
