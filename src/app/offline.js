// The service worker. It holds every file of one build, and a new build only takes over once no tab
// uses the old one, so files never mix and no job is interrupted.
const BUILD = "__BUILD__";
/** @type {Record<string, string>} Each file's path and integrity hashes, from scripts/lib/finish.js. */
const FILES = {};

const scope = /** @type {any} */ (self);
// Several copies of the app may share an origin.
const PREFIX = `motifold ${scope.registration.scope} `;

async function keepAll() {
  const cache = await caches.open(PREFIX + BUILD);
  // The hashes make this fail, to be tried again, while a host is halfway through an upload.
  const request = (/** @type {string} */ path) =>
    new Request(path, { cache: "no-cache", integrity: FILES[path] });
  await cache.addAll(Object.keys(FILES).map(request));
}

async function takeOver() {
  const earlier = (await caches.keys()).filter(
    (name) => name.startsWith(PREFIX) && name !== PREFIX + BUILD,
  );
  await Promise.all(earlier.map((name) => caches.delete(name)));
  await scope.clients.claim();
}

/** @param {Request} request */
async function answer(request) {
  const url = new URL(request.url);
  const path = url.pathname.replace(/\/$/, "/index.html");
  const kept = await caches.match(url.origin + path, { cacheName: PREFIX + BUILD });
  // A copy has no address of its own, so a worker keeps the one that it asked for, and a host's
  // redirect of index.html does not spoil a navigation.
  return kept ? new Response(kept.body, kept) : fetch(request);
}

scope.oninstall = (/** @type {any} */ event) => event.waitUntil(keepAll());
scope.onactivate = (/** @type {any} */ event) => event.waitUntil(takeOver());
scope.onfetch = (/** @type {any} */ event) => {
  // A host's genomes are read in many small ranges, which go straight to it.
  if (!event.request.url.startsWith(`${scope.registration.scope}genomes/`))
    event.respondWith(answer(event.request));
};
