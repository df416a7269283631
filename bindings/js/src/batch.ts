// Reads what `wasm/src/batch.rs` writes.
import type * as RDF from '@rdfjs/types';
import type { Output } from './engine.js';
import { ParseError, type Position, type Severity } from './error.js';
import type { Options } from './options.js';
import { dataFactory } from './terms.js';

const enum Tag {
  Quad,
  Prefix,
  Fault,
  Value,
  Position,
  NamedNode,
  BlankNode,
  Literal,
  LanguageString,
  TripleTerm,
  DefaultGraph,
  Seen,
}

export const HOW_TO_LOAD =
  'give it in `remoteContexts`, or use `loadContext` on a stream or `supplyContext()` on a Parser';

/** What the host knows about a context that it refuses. */
export interface Refusal {
  hint?: string;
  cause?: unknown;
}

const positions = new WeakMap<RDF.BaseQuad, Position>();

/** Where a quad is written, if it comes from a parser or a stream with the option `positions`. */
export function positionOf(quad: RDF.BaseQuad): Position | undefined {
  return positions.get(quad);
}

export class Batch {
  readonly quads: RDF.Quad[] = [];
  readonly values: string[] = [];
  readonly #text: string;
  readonly #codes: Uint32Array;
  readonly #options: Options;
  readonly #factory: RDF.DataFactory;
  readonly #seen: RDF.NamedNode[] = [];
  #textAt = 0;
  #codeAt = 0;

  constructor({ text, codes }: Output, options: Options = {}) {
    this.#text = text;
    this.#codes = codes;
    this.#options = options;
    this.#factory = options.dataFactory ?? dataFactory;
  }

  /** Fills `quads` and `values`, up to a fatal fault or an exception from user code. */
  read(refusal?: Refusal): this {
    const { onPrefix, onDiagnostic, defaultGraph = this.#factory.defaultGraph() } = this.#options;
    while (this.#codeAt < this.#codes.length) {
      const tag = this.#codes[this.#codeAt++];
      if (tag === Tag.Quad) {
        const subject = this.#term() as RDF.Quad_Subject;
        const predicate = this.#term() as RDF.NamedNode;
        const object = this.#term() as RDF.Quad_Object;
        const graph = this.#term() as RDF.Quad_Graph | undefined;
        this.quads.push(this.#factory.quad(subject, predicate, object, graph ?? defaultGraph));
      } else if (tag === Tag.Position) {
        positions.set(this.quads[this.quads.length - 1], this.#position());
      } else if (tag === Tag.Prefix) {
        const prefix = this.#string();
        const iri = this.#term() as RDF.NamedNode;
        onPrefix?.(prefix, iri);
      } else if (tag === Tag.Fault) {
        const fault = { ...this.#fault(), ...refusal };
        // A refusal is the first fault of its batch.
        refusal = undefined;
        if (fault.severity === 'fatal') throw new ParseError(fault);
        onDiagnostic?.(new ParseError(fault));
      } else {
        this.values.push(this.#string());
      }
    }
    return this;
  }

  #term(): RDF.Term | undefined {
    const tag = this.#codes[this.#codeAt++];
    if (tag >= Tag.Seen) return this.#seen[tag - Tag.Seen];
    const factory = this.#factory;
    switch (tag) {
      case Tag.NamedNode: {
        const node = factory.namedNode(this.#string());
        this.#seen.push(node);
        return node;
      }
      case Tag.BlankNode:
        return factory.blankNode(this.#string());
      case Tag.Literal:
        return factory.literal(this.#string(), this.#term() as RDF.NamedNode);
      case Tag.LanguageString: {
        const value = this.#string();
        const language = this.#string();
        const direction = this.#string() as 'ltr' | 'rtl' | '';
        return factory.literal(value, direction ? { language, direction } : language);
      }
      case Tag.TripleTerm:
        return factory.quad(
          this.#term() as RDF.Quad_Subject,
          this.#term() as RDF.NamedNode,
          this.#term() as RDF.Quad_Object,
          factory.defaultGraph(),
        );
      default:
        return undefined;
    }
  }

  #fault(): ConstructorParameters<typeof ParseError>[0] {
    return {
      code: this.#string(),
      severity: this.#string() as Severity,
      reason: this.#string(),
      hint: this.#hint(),
      specCode: this.#string() || undefined,
      position: this.#position(),
    };
  }

  #position(): Position {
    return { byte: Number(this.#string()), line: Number(this.#string()), column: Number(this.#string()) };
  }

  #hint(): string | undefined {
    const [neededContext, hint] = [this.#string(), this.#string()];
    return neededContext ? HOW_TO_LOAD : hint || undefined;
  }

  #string(): string {
    const start = this.#textAt;
    this.#textAt += this.#codes[this.#codeAt++];
    return this.#text.slice(start, this.#textAt);
  }
}
