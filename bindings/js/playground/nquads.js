/** @import * as RDF from '@rdfjs/types' */

const STRING = 'http://www.w3.org/2001/XMLSchema#string';

/** @param {string} character */
const unicodeEscape = (character) => `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;

/** @param {string} value */
const fullIri = (value) => `<${value.replace(/[\0- <>"{}|^`\\]/g, unicodeEscape)}>`;

/**
 * A term as N-Quads writes it.
 * @param {RDF.Term} term
 * @param {(iri: string) => string} iri writes the IRIs
 * @returns {string}
 */
export function write(term, iri = fullIri) {
  switch (term.termType) {
    case 'NamedNode':
      return iri(term.value);
    case 'BlankNode':
      return `_:${term.value}`;
    case 'Literal': {
      // Every escape that JSON writes is one of N-Quads too.
      const text = JSON.stringify(term.value);
      if (term.language) return `${text}@${term.language}${term.direction ? `--${term.direction}` : ''}`;
      return term.datatype.value === STRING ? text : `${text}^^${iri(term.datatype.value)}`;
    }
    case 'Quad':
      return `<<( ${write(term.subject, iri)} ${write(term.predicate, iri)} ${write(term.object, iri)} )>>`;
    default:
      return '';
  }
}
