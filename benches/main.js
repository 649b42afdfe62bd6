// Runs the built page beside the native peers, and prints a Markdown table. See scripts/bench.
// Each case's rows replace its earlier ones in the manual, unless DIST names another build.
// With no case named it resumes: the rows of each case that has ended are kept for that build.
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { ROOT } from "../scripts/lib/browser.js";
import { note, printed } from "./harness.js";
import { publish } from "./manual.js";

const all = readdirSync(join(import.meta.dirname, "cases")).map((file) => file.replace(".js", ""));
const named = process.argv.slice(2);
if (!named.every((name) => all.includes(name))) {
  console.error(`The cases are: ${all.join(" ")}`);
  process.exit(2);
}
const loader = readFileSync(join(process.env.DIST ?? join(ROOT, "dist"), "loader.js"), "utf8");
const folder = join(ROOT, "target/bench", String(/BUILD = "(\w+)"/.exec(loader)?.[1]));
mkdirSync(folder, { recursive: true });
console.log(`${cpus().length} cores of ${cpus()[0].model}\n`);
console.log(
  "| work | page | first run | peer | times as fast | largest worker | notes |\n|---|---|---|---|---|---|---|",
);

/** The ticks that a virtual machine's host has withheld from it, and all that it has wanted. */
function ticks() {
  const [user, nice, system, , , , , stolen] = readFileSync("/proc/stat", "utf8")
    .split(/\s+/, 9)
    .slice(1)
    .map(Number);
  return { stolen, wanted: user + nice + system + stolen };
}

/** @param {string} name */
async function measure(name) {
  const before = ticks();
  await (await import(`./cases/${name}.js`)).default();
  const share = (ticks().stolen - before.stolen) / (ticks().wanted - before.wanted);
  if (share > 0.05)
    note(name, `the host withheld ${Math.round(100 * share)}% of the CPU: run it again`);
  else if (!process.env.DIST) publish(name, printed);
}

for (const name of named.length > 0 ? named : all) {
  const kept = join(folder, `${name}.md`);
  if (named.length === 0 && existsSync(kept)) {
    console.log(readFileSync(kept, "utf8"));
    continue;
  }
  printed.length = 0;
  try {
    await measure(name);
    writeFileSync(kept, printed.join("\n"));
  } catch (error) {
    console.error(`${name} failed, and the rest go on.`, error);
    process.exitCode = 1;
  }
}
