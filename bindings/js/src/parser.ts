import type * as RDF from '@rdfjs/types';
import { Core, type Steps } from './core.js';
import type { Position } from './error.js';
import type { Chunk, ContextDocument, Options } from './options.js';

/** A push parser for one document. */
export class Parser {
  readonly #core: Core;
  #quads: RDF.Quad[] = [];

  constructor(options: Options = {}) {
    this.#core = new Core(options, 'parser');
  }

  /** Parses the next chunk. It throws the first fatal `ParseError`, as does every later call. */
  feed(chunk: Chunk): void {
    this.#run(this.#core.feed(chunk));
  }

  /** Ends the document, which may give the last statements. It throws if that is cut short. */
  finish(): void {
    this.#run(this.#core.finish());
  }

  /**
   * The URL of the remote JSON-LD context that the parser waits for. Ask after each call. Until it
   * is answered, chunks are only held, and `finish` throws an error that names the URL.
   */
  get neededContext(): string | undefined {
    return this.#core.neededContext;
  }

  /** Gives the document at `neededContext`, and reads on. `url` is where any redirects led. It throws as `feed` does. */
  supplyContext(document: ContextDocument, url?: string): void {
    this.#run(this.#core.supply(document, url));
  }

  /** Says why the document at `neededContext` cannot be had. It throws that fault, unless errors are skipped. */
  refuseContext(reason: string | Error): void {
    this.#run(this.#core.refuse(reason));
  }

  /** Takes the statements found so far. After an error it still gives those before it. */
  quads(): RDF.Quad[] {
    const quads = this.#quads;
    this.#quads = [];
    return quads;
  }

  /** The syntax being read, once it is known. Recognition says `nquads` for N-Triples and `trig` for Turtle. */
  get format(): string | undefined {
    return this.#core.progress.format;
  }

  /** How far the input has been read. */
  get position(): Position {
    return this.#core.progress.position;
  }

  #run(steps: Steps): void {
    // Only a stream is given loads and turns to await.
    for (const quads of steps) {
      for (const quad of quads as RDF.Quad[]) this.#quads.push(quad);
    }
  }
}
