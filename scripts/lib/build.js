// The steps of a build. They follow the links that index.html gives Trunk, so that it stays the one
// list of what is compiled and copied. Run from the root, after use_web_tools of toolchain.sh.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { namedInOrder } from "./order.js";

/** @typedef {Record<string, string>} Link The attributes of a `<link data-trunk>`. */
/** @typedef {{html: string, copies: string[], programs: Link[]}} Plan */

const WASM = "wasm32-unknown-unknown";
const TOOLS = join(String(process.env.MOTIFOLD_CACHE), "tools");
export const TARGET = String(process.env.CARGO_TARGET_DIR);

/** @param {string} message */
export const say = (message) => console.error(`==> ${message}`);

/** @param {(string | Buffer)[]} parts */
const digest = (...parts) =>
  parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex");

/**
 * @param {string} command
 * @param {string[]} args
 * @returns {Promise<void>}
 */
function run(command, ...args) {
  return new Promise((resolve, reject) => {
    spawn(command, args, { stdio: ["ignore", "inherit", "inherit"] })
      .on("error", reject)
      .on("close", (code) => (code === 0 ? resolve() : reject(new Error("The build failed."))));
  });
}

/**
 * Runs cargo at a low priority, which leaves the cores to a build that will end later.
 * @param {string[]} args
 */
const politeCargo = (...args) => run("nice", "-n", "5", "cargo", ...args);

/**
 * Like `Promise.all`, but leaves nothing running behind a failure.
 * @template T
 * @param {Promise<T>[]} tasks
 */
export async function allEnded(tasks) {
  await Promise.allSettled(tasks);
  return Promise.all(tasks);
}

/** @returns {Plan} */
export function readPlan() {
  /** @type {string[]} */
  const copies = [];
  /** @type {Link[]} */
  const programs = [];
  const html = readFileSync("index.html", "utf8")
    .replace(/<!--.*?-->/gs, "")
    .replace(/<link\s[^>]*\bdata-trunk\s[^>]*>/g, (tag) => {
      /** @type {Link} */
      const link = Object.fromEntries(
        Array.from(tag.matchAll(/([\w-]+)="([^"]*)"/g), ([, name, value]) => [name, value]),
      );
      if (link.rel === "rust") programs.push(link);
      else if (["css", "copy-file", "copy-dir"].includes(link.rel)) copies.push(link.href);
      else throw new Error(`scripts/lib/build.js has no step for rel="${link.rel}" of index.html.`);
      return link.rel === "css" ? `<link rel="stylesheet" href="./${basename(link.href)}" />` : "";
    })
    .replace(/^\s*\n/gm, "");
  return { html, copies, programs };
}

/**
 * Builds bindgen.rs, once for each version of wasm-bindgen, which must be that of Cargo.lock.
 * @returns {Promise<string>} The program's path.
 */
export async function installBindgen() {
  const lock = readFileSync("Cargo.lock", "utf8");
  const version = /name = "wasm-bindgen"\s+version = "(.*)"/.exec(lock)?.[1];
  const source = readFileSync("scripts/lib/bindgen.rs");
  const manifest = `
    package = { name = "bindgen", edition = "2024" }
    bin = [{ name = "bindgen", path = "main.rs" }]
    dependencies = { wasm-bindgen-cli-support = "=${version}" }
    profile.release = { opt-level = 0 }
    workspace = {}`;
  const program = join(TOOLS, `bindgen-${version}-${digest(source, manifest).slice(0, 8)}`);
  if (existsSync(program)) return program;

  say(`Installing wasm-bindgen ${version} into ${TOOLS}`);
  mkdirSync(TOOLS, { recursive: true });
  const work = mkdtempSync(join(TOOLS, "building-"));
  try {
    writeFileSync(join(work, "main.rs"), source);
    writeFileSync(join(work, "Cargo.toml"), manifest);
    const paths = [`--manifest-path=${join(work, "Cargo.toml")}`, `--target-dir=${work}`];
    await politeCargo("build", "--quiet", "--release", ...paths);
    renameSync(join(work, "release/bindgen"), program);
  } finally {
    rmSync(work, { recursive: true });
  }
  return program;
}

/**
 * Compiles the programs as binaries that share one build of the library, which is quickest after an edit.
 * @param {string} profile
 * @param {Link[]} programs Each needs the feature of its name.
 */
export function compileTogether(profile, programs) {
  const names = programs.map((program) => program["data-bin"]);
  const selection = names.flatMap((name) => [`--bin=${name}`, `--features=${name}`]);
  return run(
    "cargo",
    "build",
    "--locked",
    `--target=${WASM}`,
    `--profile=${profile}`,
    ...selection,
  );
}

/**
 * Compiles the library itself as one program, so that code is made only for what that program calls.
 * @param {string} profile
 * @param {Link} program
 * @param {{isPolite: boolean}} options
 */
export async function compileAlone(profile, program, { isPolite }) {
  const name = program["data-bin"];
  const args = ["rustc", "--lib", "--crate-type=cdylib", "--locked", `--target=${WASM}`];
  args.push(`--profile=${profile}`, "--no-default-features", `--features=${name}`);
  await (isPolite ? politeCargo(...args) : run("cargo", ...args));
  const folder = join(TARGET, WASM, profile);
  cpSync(join(folder, "motifold.wasm"), join(folder, `${name}.wasm`));
}

/**
 * Runs wasm-bindgen on a compiled program, then wasm-opt if it has options. Both are slow, so they
 * are skipped when they would make the same files again.
 * @param {string} bindgen
 * @param {string} profile
 * @param {Link} program
 * @param {string[]} optimizerOptions
 * @returns {Promise<string[]>} The paths of its script and its module.
 */
export async function bind(bindgen, profile, program, optimizerOptions = []) {
  const name = program["data-bin"];
  const compiled = join(TARGET, WASM, profile, `${name}.wasm`);
  const folder = join(TARGET, "bound", profile, name);
  const [script, module, named, record] = [".js", "_bg.wasm", "_bg.named.wasm", ".inputs"].map(
    (ending) => join(folder, name + ending),
  );
  const files = [compiled, "package-lock.json", "scripts/lib/order.js"];
  const inputs = digest(
    ...files.map((path) => readFileSync(path)),
    basename(bindgen),
    ...optimizerOptions,
  );
  if (!existsSync(record) || readFileSync(record, "utf8") !== inputs) {
    rmSync(folder, { recursive: true, force: true });
    await run(bindgen, compiled, folder);
    if (optimizerOptions.length > 0) {
      say(`Optimising ${basename(module)}`);
      // This keeps its functions' names, for scripts/profile.
      renameSync(module, named);
      await run("wasm-opt", `--output=${module}`, named, ...optimizerOptions);
      if (program["data-type"] !== "worker") {
        writeFileSync(module, namedInOrder(readFileSync(module)));
        await run("wasm-opt", `--output=${module}`, module, "--reorder-functions-by-name");
      }
    }
    writeFileSync(record, inputs);
  }
  return [script, module];
}

/**
 * Replaces a folder with the page and its files. A failure leaves the folder as it was.
 * @template T
 * @param {string} folder
 * @param {Plan} plan
 * @param {string[]} bound What `bind` made.
 * @param {(staged: string) => T} complete Changes the files before they are put in place.
 */
export function assemble(folder, plan, bound, complete) {
  const staged = join(folder, ".staged");
  rmSync(staged, { recursive: true, force: true });
  for (const path of [...plan.copies, ...bound])
    cpSync(path, join(staged, basename(path)), { recursive: true, dereference: true });
  writeFileSync(join(staged, "index.html"), plan.html);
  const result = complete(staged);
  for (const name of readdirSync(folder).filter((name) => name !== basename(staged)))
    rmSync(join(folder, name), { recursive: true });
  for (const name of readdirSync(staged)) renameSync(join(staged, name), join(folder, name));
  rmSync(staged, { recursive: true });
  return result;
}
