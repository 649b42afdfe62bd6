// Writes a case's rows into the manual's tables, where each row begins with the name of its case.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../scripts/lib/browser.js";

const PAGES = ["docs/performance.md", "docs/accuracy.md"];

/**
 * @param {string} name
 * @param {string[]} rows
 */
export function publish(name, rows) {
  const commit = execFileSync("git", ["rev-parse", "--short", "HEAD"], { cwd: ROOT }).toString();
  const start = `| \`${name}\` `;
  const isOwn = (/** @type {string} */ line) => line.startsWith(start);
  for (const path of PAGES.map((page) => join(ROOT, page))) {
    const lines = readFileSync(path, "utf8").split("\n");
    const first = lines.findIndex(isOwn);
    if (first < 0) continue;
    const written = rows.map((row) => `${start}${row} ${commit.trim()} |`);
    const others = lines.filter((line) => !isOwn(line));
    return writeFileSync(path, others.toSpliced(first, 0, ...written).join("\n"));
  }
  console.error(`The manual has no row for ${name}. Put one that begins "${start}" in a table.`);
}
