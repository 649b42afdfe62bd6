// Orders a WebAssembly module's functions so that it compresses well. Generic code leaves many
// near-copies, and gzip finds a copy only within the last 32 kB.

const CODE_SECTION = 10;
/** Functions are alike if they share runs of this many bytes. */
const RUN = 6;
/** A run that more functions have is in gzip's window anyway. */
const MOST_HOLDERS = 200;
/** After so many bytes, a function draws its like a third as strongly. */
const FADING = 8000;

/** @type {(value: number) => number[]} */
const leb = (value) => (value < 128 ? [value] : [(value & 127) | 128, ...leb(value >>> 7)]);
/** @type {(bytes: number[]) => number[]} */
const sized = (bytes) => [...leb(bytes.length), ...bytes];
/** @type {(text: string) => number[]} */
const encoded = (text) => sized([...Buffer.from(text)]);

/** @param {Buffer} module */
function bodiesOf(module) {
  let at = 8;
  const number = () => {
    for (let value = 0, shift = 0; ; shift += 7) {
      value |= (module[at] & 127) << shift;
      if (module[at++] < 128) return value;
    }
  };
  const take = (/** @type {number} */ size) => module.subarray(at, (at += size));
  while (module[at++] !== CODE_SECTION) take(number());
  number();
  return Array.from({ length: number() }, () => take(number()));
}

/**
 * Each next function is the one that shares the most with those just before it.
 * @param {Buffer[]} bodies
 */
function likeAfterLike(bodies) {
  const runs = bodies.map(
    (body) =>
      new Set(Array.from({ length: body.length - RUN + 1 }, (_, at) => body.readUIntLE(at, RUN))),
  );
  /** @type {Map<number, number[]>} */
  const holders = new Map();
  runs.forEach((own, index) =>
    own.forEach((run) => holders.get(run)?.push(index) ?? holders.set(run, [index])),
  );
  const pull = new Float64Array(bodies.length);
  const left = new Set(bodies.keys());
  return bodies.map(() => {
    const next = [...left].reduce((best, index) => (pull[index] > pull[best] ? index : best));
    left.delete(next);
    const kept = Math.exp(-bodies[next].length / FADING);
    for (const index of left) pull[index] *= kept;
    for (const run of runs[next]) {
      const all = holders.get(run) ?? [];
      if (all.length > MOST_HOLDERS) continue;
      for (const index of all) pull[index] += 1 / all.length / Math.sqrt(runs[index].size + RUN);
    }
    return next;
  });
}

/**
 * Names each function for its place in that order, for wasm-opt to sort them by.
 * @param {Buffer<ArrayBuffer>} module One that has no names.
 */
export function namedInOrder(module) {
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(module));
  const first = imports.filter(({ kind }) => kind === "function").length;
  /** @type {number[]} */
  const places = [];
  likeAfterLike(bodiesOf(module)).forEach((index, place) => (places[index] = place));
  const names = places.flatMap((place, index) => [
    ...leb(first + index),
    ...encoded(`f${String(place).padStart(6, "0")}`),
  ]);
  const section = [...encoded("name"), 1, ...sized([...leb(places.length), ...names])];
  return Buffer.concat([module, Buffer.from([0, ...sized(section)])]);
}
