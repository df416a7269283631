// What both writer streams do with their input: batch it, and put a fault after the text before it.
import type * as RDF from '@rdfjs/types';
import type { WriterOptions } from './options.js';
import { WriterCore } from './writer-core.js';

export class WriterFeed {
  /** Whether the last of the text is in `pieces`. */
  ended = false;
  /** What the stream fails with once its text has been read. */
  failure: { error: unknown } | undefined;
  readonly #core: WriterCore;
  readonly #onIdle: () => void;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** `onIdle` is called when a pause in the input has led to text or to a failure. */
  constructor(options: WriterOptions, onIdle: () => void) {
    this.#core = new WriterCore(options);
    this.#onIdle = onIdle;
  }

  get pieces(): string[] {
    return this.#core.pieces;
  }

  add(quad: RDF.BaseQuad): void {
    this.#attempt(() => this.#core.add(quad));
    // A slow source must not wait for its batch to fill.
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#attempt(() => this.#core.flush());
      if (this.pieces.length > 0 || this.failure) this.#onIdle();
    });
  }

  prefix(name: string, iri: string | RDF.NamedNode): void {
    this.#attempt(() => this.#core.prefix(name, iri));
  }

  /** After a failure too, the quads so far make a whole document. */
  end(failure?: { error: unknown }): void {
    if (this.ended) return;
    this.failure = failure;
    try {
      this.#core.finish();
    } catch (error) {
      this.failure ??= { error };
    }
    this.close();
  }

  close(): void {
    this.ended = true;
    clearTimeout(this.#timer);
    this.#core.close();
  }

  #attempt(step: () => void): void {
    try {
      if (!this.ended) step();
    } catch (error) {
      this.end({ error });
    }
  }
}
