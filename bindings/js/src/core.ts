// One parse, as a series of steps. `Parser` takes them all at once; the streams wait between them.
import type * as RDF from '@rdfjs/types';
import { Batch, HOW_TO_LOAD, type Refusal } from './batch.js';
import { contextFields, textOf } from './contexts.js';
import { engine, type Engine } from './engine.js';
import { ParseError, type Position } from './error.js';
import type { Chunk, ContextDocument, ContextLoader, StreamOptions } from './options.js';
import { LONE_SURROGATE } from './records.js';

/**
 * Each step gives some statements. A stream may also get a load to await, or `'turn'` when the event
 * loop is due one. An error is thrown after what came before it.
 */
export type Steps<Result = number | void> = Generator<RDF.Quad[] | Promise<void> | 'turn', Result, void>;

type Call = 'feed' | 'feed_some' | 'finish' | 'finish_some' | 'supply' | 'refuse';

/** The most input that one step is given. */
const PIECE = 32 << 10;
/** The work between two turns of the event loop, in bytes. A step that spends its budget counts as a piece. */
const TURN = 4 * PIECE;
const HOST_OPTIONS = new Set([
  'format',
  'dataFactory',
  'defaultGraph',
  'onPrefix',
  'onDiagnostic',
  'remoteContexts',
  'expandContext',
  'loadContext',
  'positions',
]);
const encoder = new TextEncoder();

interface Handle {
  engine: Engine;
  pointer: number;
}

const abandoned = new FinalizationRegistry<Handle>(({ engine, pointer }) => engine.release(pointer));

function create(options: StreamOptions): Handle {
  const given = Object.entries(options).filter(([name, value]) => !HOST_OPTIONS.has(name) && value != null);
  const fields = [options.format ?? '', ...given.flat(), ...contextFields(options)].map(String);
  if (fields.some((field) => field.includes('\0') || LONE_SURROGATE.test(field))) {
    throw new TypeError('an option holds U+0000 or half a surrogate pair');
  }
  const positions = options.positions ?? false;
  if (typeof positions !== 'boolean') throw new TypeError(`positions must be true or false, not ${String(positions)}`);
  const owner = engine();
  const output = owner.call('create', 0, encoder.encode(fields.join('\0')));
  if (output.result === 0) throw new TypeError(new Batch(output).read().values[0]);
  owner.parsers++;
  if (positions) owner.call('keep_positions', output.result);
  return { engine: owner, pointer: output.result };
}

export function bytesOf(chunk: Exclude<Chunk, string>): Uint8Array {
  if (ArrayBuffer.isView(chunk)) return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
  // `instanceof` would refuse a buffer from another realm.
  if (Object.prototype.toString.call(chunk) === '[object ArrayBuffer]') return new Uint8Array(chunk);
  throw new TypeError('a chunk must be a string, an ArrayBuffer or a view of one');
}

export class Core {
  readonly #options: StreamOptions;
  /** A stream answers each pause itself. A `Parser` leaves that to its user. */
  readonly #host: 'parser' | 'stream';
  #handle: Handle | undefined;
  #input: 'strings' | 'bytes' | undefined;
  /** A high surrogate that ended the last string. */
  #held = '';
  #busy = false;
  #workSinceTurn = 0;
  #needed: string | undefined;
  #loading: AbortController | undefined;
  /** What every further step throws, once the parse is over. */
  #end: unknown;
  #progress: { format?: string; position: Position } = { position: { byte: 0, line: 1, column: 1 } };

  constructor(options: StreamOptions, host: 'parser' | 'stream') {
    if (typeof options !== 'object') throw new TypeError("the options must be an object, such as { format: 'rdfxml' }");
    if (options.loadContext != null) {
      if (host === 'parser')
        throw new TypeError('a Parser cannot wait for loadContext; use a stream, or neededContext and supplyContext()');
      if (typeof options.loadContext !== 'function') throw new TypeError('loadContext must be a function');
    }
    this.#host = host;
    this.#options = { ...options };
    this.#open(this.#options);
  }

  get progress(): { format?: string; position: Position } {
    if (this.#handle) {
      const { engine, pointer } = this.#handle;
      const [format, ...numbers] = new Batch(engine.call('progress', pointer)).read().values;
      const [byte, line, column] = numbers.map(Number);
      this.#progress = { format: format || undefined, position: { byte, line, column } };
    }
    return this.#progress;
  }

  get neededContext(): string | undefined {
    return this.#needed;
  }

  *supply(document: ContextDocument, url?: string): Steps {
    this.#expectPause();
    yield* this.#guard(this.#step('supply', supplied(document, url)));
  }

  *refuse(reason: unknown): Steps {
    this.#expectPause();
    yield* this.#guard(this.#refuse(reason));
  }

  *feed(chunk: Chunk): Steps {
    yield* this.#guard(typeof chunk === 'string' ? this.#string(chunk) : this.#bytes(bytesOf(chunk)));
  }

  *finish(): Steps {
    yield* this.#guard(this.#last());
    this.close();
  }

  /** Ends the parse and frees its memory. */
  close(error?: unknown): void {
    if (!this.#handle) return;
    try {
      this.#progress = this.progress;
    } catch {
      // The engine has crashed, which the step that met it reports.
    }
    this.#release();
    const { position } = this.#progress;
    this.#end =
      error ?? new ParseError({ code: 'finished', severity: 'fatal', position, reason: 'the input has already ended' });
    this.#needed = undefined;
    this.#loading?.abort();
  }

  #open(options: StreamOptions): void {
    const handle = create(options);
    this.#release();
    this.#handle = handle;
    abandoned.register(this, handle, this);
  }

  #release(): void {
    const handle = this.#handle;
    this.#handle = undefined;
    abandoned.unregister(this);
    handle?.engine.release(handle.pointer);
  }

  *#guard(steps: Steps): Steps {
    if (!this.#handle) throw this.#end;
    if (this.#busy) throw new TypeError('a parser cannot be fed from one of its own callbacks');
    this.#busy = true;
    try {
      yield* steps;
    } catch (error) {
      this.close(error);
      throw error;
    } finally {
      this.#busy = false;
    }
  }

  #expectPause(): void {
    if (this.#handle && this.#needed === undefined) throw new TypeError('the parser waits for no context');
  }

  #expect(input: 'strings' | 'bytes'): void {
    if (this.#input === input) return;
    if (this.#input) throw new TypeError(`the document began as ${this.#input}, and cannot go on as ${input}`);
    this.#input = input;
    // A string is decoded already, so the encoding that it declares no longer holds.
    if (input === 'strings') this.#open({ ...this.#options, encoding: 'utf-8' });
  }

  *#bytes(bytes: Uint8Array): Steps {
    for (let start = 0; start < bytes.length; start += PIECE) {
      this.#expect('bytes');
      yield* this.#feed(bytes.subarray(start, start + PIECE));
    }
  }

  *#string(chunk: string): Steps {
    for (let start = 0; start < chunk.length; start += PIECE) {
      this.#expect('strings');
      const text = this.#held + chunk.slice(start, start + PIECE);
      const cut = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
      this.#held = cut ? text.slice(-1) : '';
      yield* this.#text(cut ? text.slice(0, -1) : text);
    }
  }

  /** `TextEncoder` would replace a lone surrogate in silence, so each is reported first. */
  *#text(text: string): Steps {
    for (const [index, run] of text.split(LONE_SURROGATE).entries()) {
      if (index > 0) this.#loneSurrogate();
      yield* this.#feed(encoder.encode(index > 0 ? `\uFFFD${run}` : run));
    }
  }

  #loneSurrogate(): void {
    const fault = { code: 'malformed-bytes', position: this.progress.position };
    const reason = 'the string holds half a surrogate pair, which is no character';
    if (!this.#options.lenient) {
      throw new ParseError({ ...fault, severity: 'fatal', reason, hint: '`lenient` reads it as U+FFFD' });
    }
    this.#options.onDiagnostic?.(
      new ParseError({ ...fault, severity: 'warning', reason: `${reason}; it is read as U+FFFD` }),
    );
  }

  *#last(): Steps {
    if (this.#held) yield* this.#text(this.#held);
    if (this.#host === 'parser') return yield* this.#step('finish');
    while (yield* this.#step('finish_some')) yield* this.#count(PIECE);
  }

  *#feed(bytes: Uint8Array): Steps {
    if (this.#host === 'parser') return yield* this.#step('feed', bytes);
    let rest = bytes;
    let hasMore = true;
    while (hasMore) {
      // It is 0 if no work is left, or else 1 more than the bytes that were taken.
      const result = yield* this.#step('feed_some', rest);
      yield* this.#count(result > 0 ? PIECE : rest.length);
      rest = rest.subarray(result > 0 ? result - 1 : rest.length);
      // The answer to a context keeps to the budget too, so it may leave work.
      hasMore = result > 0 || this.#needed !== undefined;
      yield* this.#answer();
    }
  }

  *#count(work: number): Steps {
    this.#workSinceTurn += work;
    if (this.#workSinceTurn < TURN) return;
    this.#workSinceTurn = 0;
    yield 'turn';
  }

  *#answer(): Steps {
    const { loadContext } = this.#options;
    while (this.#needed !== undefined) {
      if (loadContext) yield* this.#load(loadContext, this.#needed);
      else yield* this.#step('refuse', encoder.encode('there is no loader'), { hint: HOW_TO_LOAD });
    }
  }

  *#load(loader: ContextLoader, url: string): Steps {
    const { signal } = (this.#loading = new AbortController());
    let answer: Steps | undefined;
    const load = async (): Promise<void> => {
      try {
        let foundAt: string | undefined;
        const document = await loader(url, { signal, redirected: (to) => void (foundAt = to) });
        answer = this.#step('supply', supplied(document, foundAt));
      } catch (error) {
        answer = this.#refuse(error);
      }
      this.#loading = undefined;
    };
    // The wait ends with the parse, even if the loader ignores its signal.
    yield new Promise<void>((resolve, reject) => {
      signal.addEventListener('abort', () => resolve());
      load().then(resolve, reject);
    });
    if (!answer) throw this.#end;
    yield* answer;
  }

  *#refuse(cause: unknown): Steps {
    yield* this.#step('refuse', encoder.encode(cause instanceof Error ? cause.message : String(cause)), { cause });
  }

  *#step(call: Call, bytes?: Uint8Array, refusal?: Refusal): Steps<number> {
    if (!this.#handle) throw this.#end;
    this.#needed = undefined;
    const output = this.#handle.engine.call(call, this.#handle.pointer, bytes);
    const batch = new Batch(output, this.#options);
    try {
      const [needed] = batch.read(refusal).values;
      // A callback may have ended the parse.
      if (this.#handle) this.#needed = needed;
    } catch (error) {
      this.close(error);
      throw error;
    } finally {
      // What came before an error is handed over before the error is thrown.
      if (batch.quads.length > 0) yield batch.quads;
    }
    return output.result;
  }
}

/** A remote context as the engine takes it. */
function supplied(document: ContextDocument, url: unknown = ''): Uint8Array {
  if (typeof url !== 'string' || url.includes('\0'))
    throw new TypeError("a context's URL must be a string without NUL");
  return encoder.encode(`${url}\0${textOf(document)}`);
}
