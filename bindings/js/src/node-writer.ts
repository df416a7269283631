import type { EventEmitter } from 'node:events';
import { Transform, type TransformCallback } from 'node:stream';
import type * as RDF from '@rdfjs/types';
import { connect } from './node-source.js';
import type { WriterOptions } from './options.js';
import { WriterFeed } from './writer-feed.js';

/**
 * A Node stream from quads to strings, which takes the `prefix` events of what is piped into it.
 * Like `end`, `error` comes after the text before it was read.
 */
export class StreamWriter extends Transform implements RDF.Sink<RDF.Stream, EventEmitter> {
  readonly #options: WriterOptions;
  readonly #feed: WriterFeed;
  #sourceFailure: { error: Error } | undefined;
  #wanted = true;
  /** Lets the next quad in, once the text so far is pushed. */
  #done: TransformCallback | undefined;

  constructor(options: WriterOptions = {}) {
    super({ writableObjectMode: true, encoding: 'utf8' });
    this.#options = options;
    this.#feed = new WriterFeed(options, () => this.#pump());
    const offer = this.prefix.bind(this);
    this.on('pipe', (source) => source.on('prefix', offer));
    this.on('unpipe', (source) => source.off('prefix', offer));
  }

  /** Writes `stream` with a new writer that has the same options, and returns that. */
  import(stream: EventEmitter): StreamWriter {
    const writer = new StreamWriter(this.#options);
    if (!('pipe' in stream)) stream.on('prefix', writer.prefix.bind(writer));
    connect(stream, writer, (error) => (writer.#sourceFailure = { error }));
    return writer;
  }

  /** Offers a prefix. It is left out unless the syntax can declare it at this point. */
  prefix(name: string, iri: string | RDF.NamedNode): void {
    this.#feed.prefix(name, iri);
  }

  override read(size?: number): string | null {
    const text = super.read(size);
    this.#failIfEmpty();
    return text;
  }

  override _read(size: number): void {
    this.#wanted = true;
    this.#pump();
    super._read(size);
  }

  override _transform(quad: RDF.BaseQuad, _encoding: BufferEncoding, done: TransformCallback): void {
    this.#feed.add(quad);
    this.#done = done;
    this.#pump();
  }

  override _flush(done: TransformCallback): void {
    this.#feed.end(this.#sourceFailure);
    this.#done = done;
    this.#pump();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#feed.close();
    done(error);
  }

  #pump(): void {
    const { pieces } = this.#feed;
    while (this.#wanted && pieces.length > 0 && !this.destroyed) {
      this.#wanted = false;
      if (this.push(pieces.shift())) this.#wanted = true;
    }
    if (this.#feed.failure || pieces.length > 0) return this.#failIfEmpty();
    const done = this.#done;
    this.#done = undefined;
    done?.();
  }

  /** A stream that fails drops what it has buffered. */
  #failIfEmpty(): void {
    const { failure, pieces } = this.#feed;
    if (failure && pieces.length === 0 && this.readableLength === 0) this.destroy(failure.error as Error);
  }
}
