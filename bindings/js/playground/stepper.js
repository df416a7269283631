// Feeds a document one chunk at a time, at the user's pace.
import { byId } from './dom.js';
import { aroundBytes, showExcerpt } from './excerpt.js';
import { feed } from './parse.js';
import { number, statements } from './words.js';

export class Stepper {
  ended = false;
  #chunks = 0;
  #read = 0;
  #queue = Promise.resolve();
  #source;
  #results;
  #signal;

  /**
   * @param {Blob} source
   * @param {import('./results.js').Results} results
   * @param {AbortSignal} signal
   */
  constructor(source, results, signal) {
    this.#source = source;
    this.#results = results;
    this.#signal = signal;
  }

  /** @param {number} size in bytes */
  step(size) {
    // Reading takes a moment, and clicks may come faster.
    this.#queue = this.#queue.then(() => this.#step(size)).catch((error) => this.#fail(error));
  }

  /** @param {unknown} error */
  #fail(error) {
    if (this.#signal.aborted) return;
    this.ended = true;
    this.#results.fail(error);
  }

  /** @param {number} size */
  async #step(size) {
    const { parser } = this.#results;
    if (this.ended || !parser) return;
    const start = this.#read;
    const end = Math.min(start + size, this.#source.size);
    const chunk = new Uint8Array(await this.#source.slice(start, end).arrayBuffer());
    const parts = await aroundBytes(this.#source, start, end);
    this.#signal.throwIfAborted();
    this.#read = end;
    this.ended = start === end;
    const label = this.ended ? 'end' : number(++this.#chunks);
    const bytes = end - start === 1 ? `byte ${number(end)}` : `bytes ${number(start + 1)} to ${number(end)}`;
    const what = this.ended ? 'The end of the input' : `Chunk ${label} (${bytes})`;
    try {
      if (this.ended) parser.finish();
      else feed(parser, chunk);
    } finally {
      const quads = parser.quads();
      this.#results.add(quads, end, label);
      showExcerpt('chunk', parts);
      byId('gave').textContent = `${what} gave ${statements(quads.length)}.`;
    }
    this.#results.draw(this.ended ? 'Done' : 'Paused');
  }
}
