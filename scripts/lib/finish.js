// Turns an assembled folder into a release: minifies it, stamps the build, fills the service worker's list,
// writes the single file, and weighs the first screen.
import { createHash } from "node:crypto";
import { readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { transformSync } from "esbuild";

const SCRIPTS = ["app.js", "store.js", "json.js", "folders.js", "boot.js"];
const STYLES = ["report.css", "app.css", "form.css", "results.css", "reading.css"];
const NO_PART_OF_THE_BUILD = /^(offline\.js$|motifold\.html$|genomes[\\/])/;
const SINGLE_FILE_POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval' blob:; worker-src blob:; style-src 'unsafe-inline'; img-src blob: data:; base-uri 'none'; form-action 'none'";

/**
 * Runs in the single file and in its workers, in place of the network.
 * @param {Record<string, string>} files Gzipped, in base 64.
 */
function serveFromMemory(files) {
  self.fetch = async (address) => {
    const path = String(address).split("?")[0];
    if (!(path in files)) return new Response(null, { status: 404 });
    const text = atob(files[path]);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    const body = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    const type = path.endsWith(".wasm") ? "application/wasm" : "application/octet-stream";
    return new Response(body, { headers: { "content-type": type } });
  };
}

/**
 * Runs in the single file's workers. Under file://, one cannot use the address that the page made
 * for it, so it makes its own from its source.
 * @param {() => void} main
 */
function startWorker(main) {
  let address = "";
  self.Worker = class extends Worker {
    constructor() {
      address ||= URL.createObjectURL(
        new Blob([`(${startWorker})(${main});`], { type: "text/javascript" }),
      );
      super(address);
    }
  };
  main();
}

/**
 * @param {(path: string) => Buffer} read
 * @param {string[]} paths
 */
function singleFile(read, paths) {
  const embedded = (/** @type {RegExp} */ wanted) => {
    const files = paths
      .filter((path) => wanted.test(path))
      .map((path) => [path, gzipSync(read(path)).toString("base64")]);
    return `(${serveFromMemory})(${JSON.stringify(Object.fromEntries(files))});`;
  };
  const worker = [
    embedded(/^worker_bg|libraries\/|CTCF|^docs\/.*\.(md|png)$/),
    read("worker.js"),
    String(read("loader.js")).replace(/importScripts\(.*/, ""),
  ].join("\n");
  const code = [
    embedded(/^app_bg|examples\//),
    `self.motifoldWorker = URL.createObjectURL(new Blob([${JSON.stringify(`(${startWorker})(() => {${worker}\n});`)}], { type: "text/javascript" }));`,
    ...SCRIPTS.map(read),
  ].join("\n");
  const head = `<link rel="icon" href="data:image/svg+xml;base64,${read("assets/icon.svg").toString("base64")}" /><style>${STYLES.map(read).join("\n")}</style>`;
  return String(read("index.html"))
    .replace(/<link[^>]*>|<script[^>]*><\/script>/g, "")
    .replace(/content="default-src[^"]*"/, `content="${SINGLE_FILE_POLICY}"`)
    .replace("</head>", () => `${head}</head>`)
    .replace(
      "</body>",
      () => `<script>${code.replace(/<(\/script|!--)/gi, "\\x3C$1")}</script></body>`,
    );
}

/**
 * Writes a hash of the build into the files that refer to others, so that no two builds mix.
 * @param {string} folder
 * @returns {string[]} The paths that the hash covers.
 */
export function stampBuild(folder) {
  const read = (/** @type {string} */ path) => readFileSync(join(folder, path));
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => statSync(join(folder, path)).isFile() && !NO_PART_OF_THE_BUILD.test(path))
    .sort();
  const build = paths
    .reduce((hash, path) => hash.update(read(path)), createHash("sha256"))
    .digest("hex")
    .slice(0, 12);
  const stamp = (/** @type {string} */ text) =>
    text
      .replace(/(BUILD = "|\?build=)(__BUILD__|[0-9a-f]{12})/g, `$1${build}`)
      .replace(/\.css"/g, `.css?build=${build}"`);
  for (const path of ["index.html", "boot.js", "loader.js", "offline.js"])
    writeFileSync(join(folder, path), stamp(String(read(path))));
  return paths;
}

/**
 * Some hosts send a .gz file with `Content-Encoding: gzip`. The browser then unpacks it before it
 * checks the hash, and the app reads it either way.
 * @param {string} path
 * @param {Buffer} content
 */
function integrity(path, content) {
  return (path.endsWith(".gz") ? [content, gunzipSync(content)] : [content])
    .map((bytes) => `sha256-${createHash("sha256").update(bytes).digest("base64")}`)
    .join(" ");
}

/**
 * @param {string} folder
 * @returns {number} The compressed bytes of the first screen.
 */
export function finish(folder) {
  const read = (/** @type {string} */ path) => readFileSync(join(folder, path));
  // boot.js stays as it is, since the build's hash is written into its text.
  for (const path of [...SCRIPTS, ...STYLES].filter((path) => path !== "boot.js")) {
    const loader = path.endsWith(".css") ? "css" : "js";
    writeFileSync(join(folder, path), transformSync(read(path), { loader, minify: true }).code);
  }
  const paths = stampBuild(folder);
  const hashes = paths.map((path) => [path, integrity(path, read(path))]);
  const list = `const FILES = ${JSON.stringify(Object.fromEntries(hashes))};`;
  writeFileSync(
    join(folder, "offline.js"),
    String(read("offline.js")).replace(/const FILES = .*/, list),
  );
  writeFileSync(join(folder, "motifold.html"), singleFile(read, paths));
  const first = [
    "index.html",
    "app_bg.wasm",
    "manifest.json",
    "assets/icon.svg",
    ...SCRIPTS,
    ...STYLES,
  ];
  return first.reduce((sum, path) => sum + gzipSync(read(path)).length, 0);
}
