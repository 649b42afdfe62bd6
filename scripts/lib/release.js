// Builds dist/, and holds its first screen to a budget. Run by scripts/build.
import { allEnded, assemble, bind, compileAlone, installBindgen, readPlan, say } from "./build.js";
import { finish } from "./finish.js";

const FIRST_SCREEN_BYTES = 600_000;

/**
 * @param {import("./build.js").Link} program
 * @param {Promise<string>} bindgen
 */
async function buildProgram(program, bindgen) {
  const profile = program["data-cargo-profile-release"];
  const parameters = program["data-wasm-opt-params"]?.match(/\S+/g) ?? [];
  // The worker's last steps are the longest, so it should reach them first.
  await compileAlone(profile, program, { isPolite: program["data-type"] !== "worker" });
  return bind(await bindgen, profile, program, [`-O${program["data-wasm-opt"]}`, ...parameters]);
}

// Two cargos would draw their progress bars over each other.
process.env.CARGO_TERM_PROGRESS_WHEN = "never";
try {
  const plan = readPlan();
  // Each program ends in minutes of work for one core, so all of these run side by side.
  const bindgen = installBindgen();
  const bound = allEnded(plan.programs.map((program) => buildProgram(program, bindgen)));
  await Promise.allSettled([bindgen, bound]);
  const bytes = assemble("dist", plan, (await bound).flat(), finish);
  console.error(
    `The first screen takes ${Math.round(bytes / 1000)} kB compressed, of ${FIRST_SCREEN_BYTES / 1000} kB allowed.`,
  );
  process.exitCode = Number(bytes >= FIRST_SCREEN_BYTES);
} catch (error) {
  say(/** @type {Error} */ (error).message);
  process.exitCode = 1;
}
