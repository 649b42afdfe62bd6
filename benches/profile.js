// Profiles one job in Chromium: its stages, then the busiest functions of the page and of each
// worker. See scripts/profile.
import { runJob } from "../scripts/lib/browser.js";
import { withPage } from "./harness.js";

const LISTED = Number(process.env.LISTED ?? 20);

/**
 * @typedef {object} Thread
 * @property {Map<number, {name: string, parent?: number}>} nodes The call tree.
 * @property {Map<number, number>} milliseconds Those spent in each node itself.
 */

/**
 * @param {any[]} events Those of a trace.
 * @returns {Thread[]}
 */
function threadsOf(events) {
  /** @type {Map<string, Thread>} */
  const threads = new Map();
  for (const { pid, id, args } of events.filter((event) => event.name === "ProfileChunk")) {
    const thread = threads.get(pid + id) ?? { nodes: new Map(), milliseconds: new Map() };
    threads.set(pid + id, thread);
    const { nodes = [], samples = [] } = args.data.cpuProfile ?? {};
    for (const { id, parent, callFrame } of nodes) {
      const name = callFrame.functionName.replace(/::h[0-9a-f]{16}$|motifold::/g, "");
      thread.nodes.set(id, { name, parent });
    }
    for (const [at, node] of samples.entries()) {
      const earlier = thread.milliseconds.get(node) ?? 0;
      thread.milliseconds.set(node, earlier + args.data.timeDeltas[at] / 1000);
    }
  }
  return [...threads.values()];
}

/** @param {Thread} thread */
function print({ nodes, milliseconds }) {
  /** @type {Map<string, {exclusive: number, total: number}>} */
  const times = new Map();
  for (const [leaf, spent] of milliseconds) {
    const callers = new Set();
    for (let node = nodes.get(leaf); node; node = nodes.get(node.parent ?? -1))
      callers.add(node.name);
    for (const [depth, name] of [...callers].entries()) {
      const { exclusive, total } = times.get(name) ?? { exclusive: 0, total: 0 };
      times.set(name, { exclusive: exclusive + (depth ? 0 : spent), total: total + spent });
    }
  }
  const order = process.env.BY === "total" ? "total" : "exclusive";
  const busiest = [...times].sort((a, b) => b[1][order] - a[1][order]).slice(0, LISTED);
  console.log("\n  self  total ms");
  for (const [name, { exclusive, total }] of busiest.filter((entry) => entry[1][order] >= 2))
    console.log(
      `${exclusive.toFixed().padStart(6)} ${total.toFixed().padStart(6)} ${name.slice(0, 150)}`,
    );
}

const [job, ...paths] = process.argv.slice(2);
await withPage(async ({ page, longestTask }) => {
  const [browser, settings] = [page.context().browser(), { workers: 1, ...JSON.parse(job) }];
  const first = await runJob(page, settings, paths);
  console.log(`First run: ${first.seconds.toFixed(3)} s, ${await longestTask()} ms longest task`);
  await browser?.startTracing(page, { categories: ["disabled-by-default-v8.cpu_profiler"] });
  const { seconds, stages } = await runJob(page, settings, paths);
  const trace = JSON.parse(String(await browser?.stopTracing()));
  console.log(`Profiled run: ${seconds.toFixed(3)} s, ${await longestTask()} ms longest task`);
  for (const [name, start] of stages) console.log(`${start.toFixed(3).padStart(8)} s  ${name}`);
  threadsOf(trace.traceEvents).forEach(print);
});
