// Runs the built page beside the native peers, and prints a Markdown table. See scripts/bench.
import { readFileSync, readdirSync } from "node:fs";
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

/** The ticks that a virtual machine's host has withheld from it, and all that it has wanted. */
function ticks() {
  const [user, nice, system, , , , , stolen] = readFileSync("/proc/stat", "utf8")
    .split(/\s+/, 9)
    .slice(1)
    .map(Number);
  return { stolen, wanted: user + nice + system + stolen };
}

for (const name of chosen) {
  const before = ticks();
  await (await import(`./cases/${name}.js`)).default();
  const share = (ticks().stolen - before.stolen) / (ticks().wanted - before.wanted);
  if (share > 0.05)
    console.log(
      `| | | | | | | the host withheld ${Math.round(100 * share)}% of the CPU from ${name}: run it again |`,
    );
}
