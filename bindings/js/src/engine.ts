// The WebAssembly instance. Parsers share one, because each instance reserves gigabytes of
// address space and a server may have thousands of parsers.

/** The functions of `wasm/src/lib.rs` and `wasm/src/writer.rs`. */
interface Exports {
  memory: WebAssembly.Memory;
  input(length: number): number;
  output(): number;
  describe(): void;
  create(): number;
  feed(parser: number): void;
  feed_some(parser: number): number;
  finish_some(parser: number): number;
  keep_positions(parser: number): void;
  supply(parser: number): void;
  refuse(parser: number): void;
  finish(parser: number): void;
  progress(parser: number): void;
  release(parser: number): void;
  create_writer(): number;
  create_canonical_writer(): number;
  write_records(writer: number): number;
  finish_writer(writer: number): number;
  writer_warning(writer: number): void;
  take(writer: number): number;
  release_writer(writer: number): void;
}

type Call = Exclude<keyof Exports, 'memory' | 'input' | 'output'>;

/** What a call gave. It is a copy, so user code may run other parsers while it is read. */
export interface Output {
  result: number;
  text: string;
  codes: Uint32Array;
}

/** An instance's memory never shrinks, so a larger one is given up once it is idle. */
const KEPT_MEMORY = 32 << 20;
const NO_BYTES = new Uint8Array();
// A literal may start with U+FEFF.
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

let compiled: WebAssembly.Module;
let current: Engine | undefined;

/** Each entry point calls this once, before anything else. */
export function load(module: WebAssembly.Module): void {
  compiled = module;
}

/** The engine for a new parser or writer. */
export function engine(): Engine {
  return (current ??= new Engine());
}

export class Engine {
  /** How many parsers and writers are allocated. */
  parsers = 0;
  #wasm: Exports | undefined;
  #failure: unknown;

  constructor() {
    const fill_random = (start: number, length: number): void => {
      crypto.getRandomValues(new Uint8Array(wasm.memory.buffer, start >>> 0, length));
    };
    const wasm = new WebAssembly.Instance(compiled, { host: { fill_random } }).exports as unknown as Exports;
    this.#wasm = wasm;
  }

  call(name: Call, parser = 0, bytes: Uint8Array = NO_BYTES): Output {
    const wasm = this.#wasm;
    if (!wasm) {
      const message = 'this parse was lost, because another parser crashed the WebAssembly instance that they shared';
      throw new Error(message, { cause: this.#failure });
    }
    try {
      const start = wasm.input(bytes.length) >>> 0;
      new Uint8Array(wasm.memory.buffer).set(bytes, start);
      const result = wasm[name](parser) ?? 0;
      const output = wasm.output() >>> 0;
      const { buffer } = wasm.memory;
      const [text, textLength, codes, codesLength] = new Uint32Array(buffer, output, 4);
      return {
        result,
        text: decoder.decode(new Uint8Array(buffer, text, textLength)),
        codes: new Uint32Array(buffer, codes, codesLength).slice(),
      };
    } catch (cause) {
      // A trap unwinds nothing, so the heap can no longer be trusted.
      this.#wasm = undefined;
      this.#failure = cause;
      this.#retire();
      throw new Error('the WebAssembly parser crashed, most likely for lack of memory', { cause });
    }
  }

  release(pointer: number, call: 'release' | 'release_writer' = 'release'): void {
    this.parsers--;
    if (!this.#wasm) return;
    const large = this.#wasm.memory.buffer.byteLength > KEPT_MEMORY;
    this.call(call, pointer);
    if (large && this.parsers === 0) this.#retire();
  }

  #retire(): void {
    if (current === this) current = undefined;
  }
}
