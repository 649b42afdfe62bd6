// A plain static file server on the loopback address, with ranges and no special headers.
// Usage: node serve.js FOLDER PORT
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";
import { fileURLToPath } from "node:url";

/** @type {Record<string, string>} */
const TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/**
 * @param {string} folder
 * @param {number} port 0 takes any free one.
 * @param {string} prefix The path under which the folder appears.
 * @param {(path: string) => Record<string, string>} headersOf What another host would add.
 * @returns {Promise<{url: string, close: () => void}>}
 */
export function serve(folder, port = 0, prefix = "/", headersOf = () => ({})) {
  const server = createServer(async (request, response) => {
    try {
      const path = normalize(decodeURIComponent(new URL(request.url ?? "", "http://x").pathname));
      if (!path.startsWith(prefix)) throw new Error("outside the folder");
      const file = join(folder, path.slice(prefix.length), path.endsWith("/") ? "index.html" : "");
      const found = await stat(file);
      if (!found.isFile()) throw new Error("not a file");
      const range = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? "");
      const part = range && {
        start: Number(range[1]),
        end: Math.min(Number(range[2]), found.size - 1),
      };
      const content = createReadStream(file, part ?? {});
      response.writeHead(part ? 206 : 200, {
        "content-type": TYPES[extname(file)] ?? "application/octet-stream",
        "content-length": part ? part.end + 1 - part.start : found.size,
        ...(part && { "content-range": `bytes ${part.start}-${part.end}/${found.size}` }),
        ...headersOf(path),
      });
      await pipeline(content, response);
    } catch {
      if (!response.headersSent) response.writeHead(404).end("Not found");
    }
  });
  return new Promise((resolve, reject) => {
    server.on("error", reject).listen(port, "127.0.0.1", () => {
      const address = /** @type {import("node:net").AddressInfo} */ (server.address());
      const close = () => server.close().closeAllConnections();
      resolve({ url: `http://127.0.0.1:${address.port}${prefix}`, close });
    });
  });
}

/**
 * @param {string} folder
 * @param {string} port As the user gave it.
 * @returns {Promise<string>} The address.
 */
export async function serveOrExit(folder, port) {
  try {
    return (await serve(folder, Number(port))).url;
  } catch (error) {
    console.error(`Port ${port} cannot be used (${error}). Give another: scripts/run [--dev] 8081`);
    process.exit(1);
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  console.log(`Motifold is at ${await serveOrExit(process.argv[2], process.argv[3])}`);
