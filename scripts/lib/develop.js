// Serves a quick build, and builds again after each edit. Run by scripts/run --dev.
// Usage: node develop.js PORT
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  TARGET,
  allEnded,
  assemble,
  bind,
  compileTogether,
  installBindgen,
  readPlan,
  say,
} from "./build.js";
import { stampBuild } from "./finish.js";
import { serveOrExit } from "./serve.js";

const FOLDER = join(TARGET, "served");
const WATCHED = [
  "src",
  "style",
  "assets",
  "docs",
  "index.html",
  "Cargo.toml",
  "Cargo.lock",
  ".cargo",
];
// Editors' swap files and backups.
const IGNORED = /^[.#].*(\.sw.|#)$|^\.#|~$/;
const POLL_MILLISECONDS = 300;
const WAITING_PAGE = `<!doctype html><meta http-equiv="refresh" content="2"><title>Motifold</title>
<p>The first build is not ready. The terminal shows its progress and any errors.</p>`;

/**
 * Runs as the service worker, and answers no request. If a release was once served on this port,
 * it takes over from that one's worker, which would go on showing the release.
 */
function keepNothing() {
  const scope = /** @type {any} */ (self);
  async function dropRelease() {
    const prefix = `motifold ${scope.registration.scope} `;
    const kept = (await caches.keys()).filter((name) => name.startsWith(prefix));
    await Promise.all(kept.map((name) => caches.delete(name)));
    if (kept.length === 0) return;
    // Without its fragment, as going to a fragment loads nothing.
    for (const tab of await scope.clients.matchAll({ type: "window" }))
      tab.navigate(tab.url.split("#")[0]);
  }
  scope.oninstall = () => scope.skipWaiting();
  scope.onactivate = (/** @type {any} */ event) => event.waitUntil(dropRelease());
}

/**
 * Polling, unlike fs.watch, sees every editor's way of saving, on every file system.
 * @param {string} path
 * @returns {[string, number][]} Each file at or under the path, with the time of its last change.
 */
function changeTimes(path) {
  if (IGNORED.test(basename(path))) return [];
  try {
    const status = statSync(path);
    if (!status.isDirectory()) return [[path, status.ctimeMs]];
    return readdirSync(path).flatMap((name) => changeTimes(join(path, name)));
  } catch {
    // It was removed while it was being read.
    return [];
  }
}

/** Yields the paths that have changed since it last did, at first all of them. */
async function* edits() {
  /** @type {Map<string, number>} */
  let before = new Map();
  for (;;) {
    const now = new Map(WATCHED.flatMap(changeTimes));
    const paths = new Set([...before.keys(), ...now.keys()]);
    const changed = [...paths].filter((path) => before.get(path) !== now.get(path));
    before = now;
    if (changed.length > 0) yield changed;
    await sleep(POLL_MILLISECONDS);
  }
}

/**
 * @param {import("./build.js").Plan} plan
 * @param {string[]} bound
 */
function publish(plan, bound) {
  assemble(FOLDER, plan, bound, (staged) => {
    writeFileSync(join(staged, "offline.js"), `(${keepNothing})();`);
    stampBuild(staged);
  });
}

/** @param {import("./build.js").Link[]} programs */
async function buildPrograms(programs) {
  const profile = programs[0]["data-cargo-profile-dev"];
  const [bindgen, compiled] = [installBindgen(), compileTogether(profile, programs)];
  await Promise.allSettled([bindgen, compiled]);
  await compiled;
  const bound = programs.map(async (program) => bind(await bindgen, profile, program));
  return (await allEnded(bound)).flat();
}

const url = await serveOrExit(FOLDER, process.argv[2]);
rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(FOLDER, { recursive: true });
writeFileSync(join(FOLDER, "index.html"), WAITING_PAGE);

/** @type {string[] | undefined} */
let bound;
for await (const changed of edits()) {
  const start = performance.now();
  try {
    const plan = readPlan();
    // The library includes some styles and assets, but the page need not wait for it to compile.
    if (bound && changed.some((path) => plan.copies.some((copy) => path.startsWith(copy)))) {
      publish(plan, bound);
      say("Copied the styles, scripts and assets.");
    }
    bound = await buildPrograms(plan.programs);
    publish(plan, bound);
    say(`Built in ${((performance.now() - start) / 1000).toFixed(1)} s. Reload ${url}`);
  } catch (error) {
    say(`${/** @type {Error} */ (error).message} Waiting for an edit.`);
  }
}
