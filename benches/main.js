// Runs the built page beside the native peers, and prints a Markdown table. See scripts/bench.
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";

const all = readdirSync(join(import.meta.dirname, "cases")).map((file) => file.replace(".js", ""));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : all;
if (!chosen.every((name) => all.includes(name))) {
  console.error(`The cases are: ${all.join(" ")}`);
  process.exit(2);
}
console.log(`${cpus().length} cores of ${cpus()[0].model}\n`);
console.log(
  "| work | page | first run | peer | times as fast | largest worker | notes |\n|---|---|---|---|---|---|---|",
);
for (const name of chosen) await (await import(`./cases/${name}.js`)).default();
