import type * as RDF from '@rdfjs/types';
import type { ParseError, WriteError } from './error.js';

/** A piece of a document, of any size. A document is all strings or all bytes. */
export type Chunk = string | ArrayBufferView | ArrayBuffer;

/** A JSON document with a `@context`: its text, its UTF-8 bytes, or its parsed value. */
export type ContextDocument = Chunk | object;

/**
 * Gets a remote context. `signal` is aborted if the parse ends meanwhile. `redirected` takes the URL
 * that redirects led to, against which the references in the document then resolve.
 */
export type ContextLoader = (
  url: string,
  options: { signal: AbortSignal; redirected: (url: string) => void },
) => ContextDocument | PromiseLike<ContextDocument>;

/** Bounds on what input can cost. `defaultLimits` has their values; `Infinity` lifts one. */
export interface Limits {
  /** How deeply elements and brackets may nest. */
  maxDepth: number;
  /** How deeply triple terms may nest. It cannot be raised past 1,024. */
  maxTripleDepth: number;
  /** The attributes on one element. */
  maxAttributes: number;
  /** The bytes in one literal, tag, comment or DTD. */
  maxTokenSize: number;
  /** The bytes that entities, or one JSON-LD context, may add whatever the input's size. */
  maxExpansionAllowance: number;
  /** The bytes that they may add beyond that, for each byte of input. */
  maxExpansionRatio: number;
  /** The memory for input that cannot be read yet, such as a JSON-LD object whose `@context` may follow. */
  maxHeldSize: number;
  /** The bytes that the terms of all statements may have, whatever the input's size. */
  maxOutputAllowance?: number;
  /** The bytes that they may have beyond that, for each byte of input. */
  maxOutputRatio?: number;
}

export interface Options extends Partial<Limits> {
  /** One of `formats`, a media type or a file extension. Without it the syntax is recognised. */
  format?: string;
  /** What relative IRIs are resolved against. Without it they are errors. */
  baseIRI?: string;
  /** The encoding of bytes, whatever the document declares. It has no effect on strings. */
  encoding?: string;
  /** Read on where faulty input has a clear meaning, with a warning each time. */
  lenient?: boolean;
  /** Drop the smallest part that is wrong, report it and go on. */
  skipErrors?: boolean;
  /** Read every `rdf:RDF` element inside other XML, such as SVG or XMP. */
  embedded?: boolean;
  /** With `embedded`, give each `rdf:RDF` its own blank nodes, as OAI-PMH records need. */
  separateBlankNodes?: boolean;
  /** Check IRIs against RFC 3987. On by default. */
  checkIris?: boolean;
  /** Check language tags against BCP 47. On by default. */
  checkLanguageTags?: boolean;
  /** Refuse an `rdf:ID` that is used twice. On by default. */
  checkUniqueIds?: boolean;
  /** Makes generated blank node labels the same on every run. */
  blankNodeScope?: number | bigint;
  /** On by default. If off, the document's labels are moved into the parser's scope. */
  keepBlankNodeLabels?: boolean;
  /** Rely on the key order of Streaming JSON-LD, so that a `@graph` of any size takes constant memory. */
  streaming?: boolean;
  /** Remote JSON-LD contexts given in advance, by URL. */
  remoteContexts?: Readonly<Record<string, ContextDocument>> | ReadonlyMap<string, ContextDocument>;
  /** Applies before the document's own context: a URL, or the value or bytes of a context or of a document with one. */
  expandContext?: string | object;
  /** The version of JSON-LD, which is 1.1 by default. */
  processingMode?: 'json-ld-1.0' | 'json-ld-1.1';
  /** Keeps the `@direction` of JSON-LD strings, which by default is dropped with a warning. */
  rdfDirection?: 'i18n-datatype' | 'compound-literal' | 'dir-lang-string';
  /** What is taken from a web page. The default is `rdfa,jsonld`. */
  extract?: PageData | `${PageData},${PageData}` | `${PageData},${PageData},${PageData}`;
  /** Note where each quad is written, for `positionOf`. */
  positions?: boolean;
  /** Makes the terms and quads. */
  dataFactory?: RDF.DataFactory;
  /** The graph of statements that name none. */
  defaultGraph?: RDF.Quad_Graph;
  /** Takes each prefix that the document declares, without its colon. */
  onPrefix?: (prefix: string, iri: RDF.NamedNode) => void;
  /** Takes each warning and skipped fault. */
  onDiagnostic?: (diagnostic: ParseError) => void;
}

export interface StreamOptions extends Options {
  /** Gets each remote context that is not in `remoteContexts`. The stream waits for it. */
  loadContext?: ContextLoader;
}

export interface WriterOptions {
  /** One of `writableFormats`, a media type or a file extension. The default is N-Quads. */
  format?: string;
  /** Write for people, which keeps the quads until the end. N-Triples and N-Quads ignore it. */
  pretty?: boolean;
  /** Namespaces by prefix. They go before any that are offered later. */
  prefix?: Readonly<Record<string, string | RDF.NamedNode>> | ReadonlyMap<string, string | RDF.NamedNode>;
  /** The base to declare, and to make IRIs relative to. */
  relativeTo?: string;
  /** Put every statement in the default graph, whatever its own. */
  mergeGraphs?: boolean;
  /** The bytes that `pretty` may keep, which are 1 GiB by default. `Infinity` lifts the limit. */
  maxKeptSize?: number;
  /** The steps that `pretty` may take to tell apart blank nodes that look alike. */
  maxCanonicalWork?: number;
  /** Takes a warning if those steps were too few, so that the text may depend on the order of the quads. */
  onDiagnostic?: (warning: WriteError) => void;
}

export interface CanonicalOptions {
  /** The hash function that labels the blank nodes. The default is SHA-256. */
  algorithm?: 'sha256' | 'sha384';
  /** Put every statement in the default graph, whatever its own. */
  mergeGraphs?: boolean;
  /** The bytes for the statements with blank nodes, which are 1 GiB by default. `Infinity` lifts the limit. */
  maxKeptSize?: number;
  /** The steps that may go into telling apart blank nodes that look alike. `Infinity` lifts the limit. */
  maxCanonicalWork?: number;
}

type PageData = 'rdfa' | 'jsonld' | 'microdata';
