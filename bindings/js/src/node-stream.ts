import type { EventEmitter } from 'node:events';
import { Transform, type TransformCallback } from 'node:stream';
import type * as RDF from '@rdfjs/types';
import { Core, type Steps } from './core.js';
import { connect } from './node-source.js';
import type { Chunk, StreamOptions } from './options.js';
import { nextTurn } from './turn.js';

/**
 * A Node stream from chunks to quads, which also emits `prefix` and `diagnostic`. Like `end`,
 * `error` comes after the quads before it were read.
 */
export class StreamParser extends Transform implements RDF.Sink<EventEmitter, RDF.Stream> {
  readonly #options: StreamOptions;
  readonly #core: Core;
  #onDemand: (() => void) | undefined;
  #onEmpty: (() => void) | undefined;
  #sourceError: Error | undefined;

  constructor(options: StreamOptions = {}) {
    super({ readableObjectMode: true, decodeStrings: false });
    this.#options = options;
    this.#core = new Core(
      {
        ...options,
        onPrefix: (prefix, iri) => {
          options.onPrefix?.(prefix, iri);
          this.emit('prefix', prefix, iri);
        },
        onDiagnostic: (diagnostic) => {
          options.onDiagnostic?.(diagnostic);
          this.emit('diagnostic', diagnostic);
        },
      },
      'stream',
    );
  }

  /** Parses `stream` with a new parser that has the same options, and returns that. */
  import(stream: EventEmitter): StreamParser {
    const parser = new StreamParser(this.#options);
    connect(stream, parser, (error) => (parser.#sourceError = error));
    return parser;
  }

  override read(size?: number): RDF.Quad | null {
    const quad = super.read(size);
    if (this.readableLength === 0) this.#onEmpty?.();
    return quad;
  }

  override _read(size: number): void {
    this.#onDemand?.();
    super._read(size);
  }

  override _transform(chunk: Chunk, encoding: BufferEncoding, done: TransformCallback): void {
    const spellsBytes = typeof chunk === 'string' && !/^utf-?8$/i.test(encoding);
    void this.#pump(this.#core.feed(spellsBytes ? Buffer.from(chunk, encoding) : chunk), done);
  }

  override _flush(done: TransformCallback): void {
    if (this.#sourceError) this.#failWhenEmpty(this.#sourceError, done);
    else void this.#pump(this.#core.finish(), done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#core.close();
    done(error);
  }

  async #pump(steps: Steps, done: TransformCallback): Promise<void> {
    try {
      for (const quads of steps) {
        if (!Array.isArray(quads)) {
          await (quads === 'turn' ? nextTurn() : quads);
          if (this.destroyed) return;
          continue;
        }
        let wanted = true;
        for (const quad of quads) {
          if (this.destroyed) return;
          wanted = this.push(quad);
        }
        if (!wanted) await new Promise<void>((resolve) => (this.#onDemand = resolve));
      }
    } catch (error) {
      return this.#failWhenEmpty(error as Error, done);
    }
    done();
  }

  /** A stream that fails drops what it has buffered. */
  #failWhenEmpty(error: Error, done: TransformCallback): void {
    this.#core.close();
    this.#onEmpty = () => {
      this.#onEmpty = undefined;
      done(error);
    };
    if (this.readableLength === 0) this.#onEmpty();
  }
}
