import type * as RDF from '@rdfjs/types';
import type { CanonicalOptions, WriterOptions } from './options.js';
import { WriterCore } from './writer-core.js';

function addAll(core: WriterCore, quads: RDF.BaseQuad | Iterable<RDF.BaseQuad>): void {
  try {
    // Some libraries' quads can be iterated too.
    const isMany = typeof quads === 'object' && quads !== null && !('subject' in quads);
    if (isMany && !(Symbol.iterator in quads)) throw new TypeError('a writer takes a quad, or an iterable of quads');
    for (const quad of isMany ? quads : [quads]) core.add(quad);
  } finally {
    core.flush();
  }
}

/** A push writer for one document. */
export class Writer {
  readonly #core: WriterCore;

  constructor(options: WriterOptions = {}) {
    this.#core = new WriterCore(options);
  }

  /**
   * Writes a quad or, faster, many. It throws a `WriteError` at the first that cannot be written.
   * That one and the rest of this call's are left out, and the writer can go on.
   */
  write(quads: RDF.BaseQuad | Iterable<RDF.BaseQuad>): void {
    addAll(this.#core, quads);
  }

  /** Offers a prefix, as `onPrefix` gives it. It is left out unless the syntax can declare it at this point. */
  prefix(name: string, iri: string | RDF.NamedNode): void {
    this.#core.prefix(name, iri);
  }

  /** Ends the document, which gives the last of its text. */
  finish(): void {
    this.#core.finish();
  }

  /** Takes the text written so far. A pretty writer has none before the end. */
  text(): string {
    const text = this.#core.pieces.join('');
    this.#core.pieces.length = 0;
    return text;
  }
}

function writeWhole(core: WriterCore, quads: Iterable<RDF.BaseQuad>): string {
  try {
    addAll(core, quads);
    core.finish();
    return core.pieces.join('');
  } finally {
    core.close();
  }
}

/** The document for `quads`. It throws a `WriteError` at the first that cannot be written. */
export function serialize(quads: Iterable<RDF.BaseQuad>, options: WriterOptions = {}): string {
  return writeWhole(new WriterCore(options), quads);
}

/**
 * The canonical N-Quads of RDFC-1.0, whose text depends on the dataset alone. It throws a `WriteError`
 * for a quad that is not RDF, and for a graph that needs more than `maxCanonicalWork`.
 */
export function canonicalize(quads: Iterable<RDF.BaseQuad>, options: CanonicalOptions = {}): string {
  return writeWhole(new WriterCore(options, 'create_canonical_writer'), quads);
}
