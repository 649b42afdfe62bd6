// Takes the pictures of the manual from the built page. Usage: node scripts/pictures.js
import { join } from "node:path";
import { ROOT, launch } from "./lib/browser.js";
import { serve } from "./lib/serve.js";

const [server, browser] = await Promise.all([serve(join(ROOT, "dist")), launch()]);
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 640 } });
  const path = (/** @type {string} */ name) => join(ROOT, `docs/pictures/${name}.png`);
  await page.goto(server.url);
  await page.locator(".drop").waitFor();
  await page.screenshot({ path: path("start") });
  await page.locator(".example", { hasText: "TP73" }).click();
  await page.locator(".finished").waitFor();
  await page.mouse.move(0, 0);
  await page.screenshot({ path: path("answer") });
  await page.locator(".factors summary").first().click();
  await page
    .locator(".opened .card")
    .first()
    .screenshot({ path: path("evidence") });
} finally {
  await browser.close();
  server.close();
}
