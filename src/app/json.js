// JSON.parse in steps, for the script API: a report of many megabytes would hold up the page.
(() => {
  const [QUOTE, BACKSLASH, COMMA] = [...'"\\,'].map((sign) => sign.charCodeAt(0));
  const NESTING = new Int8Array(128);
  for (const sign of "[{") NESTING[sign.charCodeAt(0)] = 1;
  for (const sign of "]}") NESTING[sign.charCodeAt(0)] = -1;

  /** A timer would be slowed to one a second in a hidden tab. */
  function pause() {
    const { port1, port2 } = new MessageChannel();
    return new Promise((resolve) => {
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(null);
    });
  }

  /**
   * Reads on up to `end`, and notes each comma between the outermost members.
   * @param {string} text
   * @param {number} end
   * @param {{at: number, depth: number, inString: boolean, commas: number[]}} reading
   */
  function readOn(text, end, reading) {
    let { at, depth, inString } = reading;
    for (; at < end; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) inString = !inString;
      else if (inString) at += Number(code === BACKSLASH);
      else if (code === COMMA && depth === 1) reading.commas.push(at);
      else depth += NESTING[code];
    }
    Object.assign(reading, { at, depth, inString });
  }

  /**
   * The members of an array or object: in runs of up to `step` characters, or alone if longer.
   * @param {string} text
   * @param {number} step
   */
  async function runsOf(text, step) {
    const reading = { at: 0, depth: 0, inString: false, commas: /** @type {number[]} */ ([]) };
    while (reading.at < text.length) {
      await pause();
      readOn(text, Math.min(text.length, reading.at + step), reading);
    }
    const ends = [...reading.commas, text.length - 1];
    const runs = [];
    let start = 1;
    for (const [index, end] of ends.entries())
      if ((ends[index + 1] ?? Infinity) - start > step) {
        runs.push(text.slice(start, end));
        start = end + 1;
      }
    return runs;
  }

  /**
   * @param {string} text With no space between its tokens.
   * @param {number} step How many characters one task takes on.
   * @returns {Promise<any>}
   */
  async function parse(text, step = 3_000_000) {
    if (text.length <= step || !"[{".includes(text[0])) return JSON.parse(text);
    const [isArray, parts] = [text[0] === "[", /** @type {any[][]} */ ([])];
    for (const run of await runsOf(text, step)) {
      await pause();
      const key = isArray ? "" : (/^"(?:[^"\\]|\\.)*"/.exec(run)?.[0] ?? "");
      if (run.length <= step)
        parts.push(isArray ? JSON.parse(`[${run}]`) : Object.entries(JSON.parse(`{${run}}`)));
      else if (isArray) parts.push([await parse(run, step)]);
      else parts.push([[JSON.parse(key), await parse(run.slice(key.length + 1), step)]]);
    }
    return isArray ? parts.flat() : Object.fromEntries(parts.flat());
  }

  Object.assign(self, { motifoldParse: parse });
})();
