// Spells quads and prefixes as `wasm/src/writer.rs` reads them. What is RDF is for that side to say.
import type * as RDF from '@rdfjs/types';
import { WriteError } from './error.js';

export const LONE_SURROGATE = /\p{Surrogate}/u;
/** As in the core, which refuses more. Here it ends the walk through a term that contains itself. */
const MAX_TRIPLE_DEPTH = 1024;
const OTHER_KINDS = { Variable: 'a variable', DefaultGraph: 'the default graph', Quad: 'a triple term' };

function string(value: unknown, what: string): string {
  if (typeof value !== 'string') throw new TypeError(`${what} must be a string`);
  return `${value.length}:${value}`;
}

function literal(quad: RDF.BaseQuad, { value, datatype, language, direction }: RDF.Literal): string {
  if (datatype && datatype.termType !== 'NamedNode') throw new TypeError('a datatype must be a NamedNode');
  if (direction && direction !== 'ltr' && direction !== 'rtl') {
    throw new WriteError({ code: 'invalid-direction', reason: 'a base direction must be "ltr" or "rtl"', quad });
  }
  const type = datatype ? `^${string(datatype.value, "a datatype's value")}` : '';
  const arrow = direction ? (direction === 'ltr' ? '>' : '<') : '-';
  return `L${string(value, "a literal's value")}${type}${string(language ?? '', 'a language tag')}${arrow}`;
}

function term(quad: RDF.BaseQuad, term: RDF.Term | undefined, place: string): string {
  switch (term?.termType) {
    case 'NamedNode':
      return `N${string(term.value, "a NamedNode's value")}`;
    case 'BlankNode':
      return `B${string(term.value, "a BlankNode's value")}`;
    case 'Literal':
      return literal(quad, term);
    case 'Variable':
    case 'DefaultGraph':
    case 'Quad':
      return `X${string(OTHER_KINDS[term.termType], 'a kind')}`;
    default:
      throw new TypeError(`the ${place} of a quad must be an RDF/JS term`);
  }
}

const isNamed = (graph: RDF.Term | undefined): boolean => graph != null && graph.termType !== 'DefaultGraph';

export function quadRecord(quad: RDF.BaseQuad): string {
  if (typeof quad !== 'object' || quad === null) throw new TypeError('a writer takes RDF/JS quads');
  let record = isNamed(quad.graph) ? `G${term(quad, quad.graph, 'graph')}` : '';
  for (let level = quad, depth = 0; ; depth++) {
    const { subject, predicate, object } = level;
    record += term(quad, subject, 'subject') + term(quad, predicate, 'predicate');
    if (object?.termType !== 'Quad') {
      record += term(quad, object, 'object');
      break;
    }
    if (depth === MAX_TRIPLE_DEPTH) {
      const reason = `triple terms nest more than ${MAX_TRIPLE_DEPTH} deep, or one contains itself`;
      throw new WriteError({ code: 'limit-exceeded', reason, quad });
    }
    if (isNamed(object.graph)) {
      const reason = 'a triple term has a graph name, which RDF does not allow';
      throw new WriteError({ code: 'inexpressible', reason, quad });
    }
    record += 'T';
    level = object;
  }
  // `TextEncoder` would replace it in silence.
  if (LONE_SURROGATE.test(record)) {
    const reason = 'a term holds half a surrogate pair, which is no character';
    throw new WriteError({ code: 'malformed-bytes', reason, quad });
  }
  return record;
}

export function iriOf(iri: string | RDF.NamedNode, what: string): string {
  const value = typeof iri === 'string' ? iri : iri?.value;
  if (typeof value !== 'string') throw new TypeError(`${what} must be a string or a NamedNode`);
  return value;
}

export function prefixRecord(name: string, iri: string | RDF.NamedNode): string {
  const record = `P${string(name, 'a prefix')}${string(iriOf(iri, "a prefix's IRI"), 'an IRI')}`;
  return LONE_SURROGATE.test(record) ? '' : record;
}
