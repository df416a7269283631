/** @import { Parser } from '../dist/browser.js' */

const CHUNK = 64 << 10;
/** How long the parser may keep the thread, in milliseconds. */
const TURN = 12;

/** Lets the page draw and handle input. Unlike a timer, a message is never throttled. */
function nextTask() {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => (port1.onmessage = resolve)).then(() => port1.close());
}

/**
 * @param {Parser} parser
 * @param {Uint8Array} chunk
 */
export function feed(parser, chunk) {
  parser.feed(chunk);
  while (parser.neededContext !== undefined) {
    parser.refuseContext('this page fetches nothing, so put the context itself in the document');
  }
}

/**
 * Parses a few milliseconds at a time.
 * @param {Blob} source
 * @param {Parser} parser
 * @param {AbortSignal} signal
 * @param {(quads: import('@rdfjs/types').Quad[], read: number) => void} take
 */
export async function parse(source, parser, signal, take) {
  const reader = source.stream().getReader();
  let read = 0;
  let turnEnd = performance.now() + TURN;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      for (let start = 0; start < next.value.length; start += CHUNK) {
        signal.throwIfAborted();
        const chunk = next.value.subarray(start, start + CHUNK);
        read += chunk.length;
        feed(parser, chunk);
        take(parser.quads(), read);
        if (performance.now() > turnEnd) {
          await nextTask();
          turnEnd = performance.now() + TURN;
        }
      }
    }
    signal.throwIfAborted();
    parser.finish();
  } finally {
    if (!signal.aborted) take(parser.quads(), read);
    // A source that has failed refuses this too, with the error that is already on its way.
    reader.cancel().catch(() => undefined);
  }
}
