// One document being written. Quads wait here, to cross into WebAssembly in batches.
import type * as RDF from '@rdfjs/types';
import { Batch } from './batch.js';
import { engine, type Engine } from './engine.js';
import { WriteError } from './error.js';
import type { WriterOptions } from './options.js';
import { iriOf, LONE_SURROGATE, prefixRecord, quadRecord } from './records.js';

/** The length of the records at which a batch is full. */
const BATCH = 32 << 10;
const encoder = new TextEncoder();

interface Handle {
  engine: Engine;
  pointer: number;
}

const release = ({ engine, pointer }: Handle): void => engine.release(pointer, 'release_writer');
const abandoned = new FinalizationRegistry(release);

type Maker = 'create_writer' | 'create_canonical_writer';

function create(options: WriterOptions, maker: Maker): Handle {
  if (typeof options !== 'object') throw new TypeError("the options must be an object, such as { format: 'turtle' }");
  const { format, prefix: prefixes, onDiagnostic, ...rest } = options;
  if (onDiagnostic != null && typeof onDiagnostic !== 'function')
    throw new TypeError('onDiagnostic must be a function');
  if (prefixes != null && typeof prefixes !== 'object') throw new TypeError('prefix must be an object or a Map');
  const pairs = prefixes && Symbol.iterator in prefixes ? [...prefixes] : Object.entries(prefixes ?? {});
  const given = Object.entries(rest).filter(([, value]) => value != null);
  const fields = [
    format ?? '',
    ...given.flat(),
    ...pairs.flatMap(([name, iri]) => ['prefix', name, iriOf(iri, 'each of the prefixes')]),
  ].map(String);
  if (fields.some((field) => field.includes('\0') || LONE_SURROGATE.test(field))) {
    throw new TypeError('an option holds U+0000 or half a surrogate pair');
  }
  const owner = engine();
  const output = owner.call(maker, 0, encoder.encode(fields.join('\0')));
  if (output.result === 0) throw new TypeError(new Batch(output).read().values[0]);
  owner.parsers++;
  return { engine: owner, pointer: output.result };
}

export class WriterCore {
  /** The text that nobody has taken yet. None of the pieces is empty. */
  readonly pieces: string[] = [];
  readonly #onDiagnostic: WriterOptions['onDiagnostic'];
  #handle: Handle | undefined;
  #records = '';
  #quads: RDF.BaseQuad[] = [];

  constructor(options: WriterOptions, maker: Maker = 'create_writer') {
    this.#handle = create(options, maker);
    this.#onDiagnostic = options.onDiagnostic;
    abandoned.register(this, this.#handle, this);
  }

  /** It may throw for an earlier quad of the batch. The quads after a refused one are dropped. */
  add(quad: RDF.BaseQuad): void {
    let record;
    try {
      record = quadRecord(quad);
    } catch (error) {
      // The quads before it are written, and their faults come first.
      this.flush();
      throw error;
    }
    this.#quads.push(quad);
    this.#append(record);
  }

  prefix(name: string, iri: string | RDF.NamedNode): void {
    this.#append(prefixRecord(name, iri));
  }

  flush(): void {
    const [records, quads] = [this.#records, this.#quads];
    this.#records = '';
    this.#quads = [];
    if (records) this.#call('write_records', encoder.encode(records), quads);
  }

  /** Ends the document, even if a quad that was waiting is refused. */
  finish(): void {
    try {
      this.flush();
    } finally {
      try {
        this.#call('finish_writer');
        this.#warn();
      } finally {
        this.close();
      }
    }
  }

  /** Frees the memory, and writes nothing more. */
  close(): void {
    const handle = this.#handle;
    this.#handle = undefined;
    abandoned.unregister(this);
    if (handle) release(handle);
  }

  #warn(): void {
    if (!this.#handle || !this.#onDiagnostic) return;
    const { engine, pointer } = this.#handle;
    const [code, reason, hint] = new Batch(engine.call('writer_warning', pointer)).read().values;
    if (code) this.#onDiagnostic(new WriteError({ code, reason, hint: hint || undefined }, 'warning'));
  }

  #append(record: string): void {
    this.#records += record;
    if (this.#records.length >= BATCH || !this.#handle) this.flush();
  }

  #call(name: 'write_records' | 'finish_writer', bytes?: Uint8Array, quads: RDF.BaseQuad[] = []): void {
    if (!this.#handle) throw new WriteError({ code: 'finished', reason: 'the document is finished' });
    const { engine, pointer } = this.#handle;
    let output = engine.call(name, pointer, bytes);
    const [piece, index, code, reason, hint] = new Batch(output).read().values;
    if (piece) this.pieces.push(piece);
    while (output.result) {
      output = engine.call('take', pointer);
      this.pieces.push(output.text);
    }
    if (code) throw new WriteError({ code, reason, hint: hint || undefined, quad: quads[+index] });
  }
}
