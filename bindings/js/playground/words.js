// How the page words syntaxes and amounts.

/** @type {Record<string, string>} */
const SYNTAX_NAMES = {
  rdfxml: 'RDF/XML',
  ntriples: 'N-Triples',
  nquads: 'N-Quads',
  turtle: 'Turtle',
  trig: 'TriG',
  jsonld: 'JSON-LD',
  ndjsonld: 'NDJSON-LD',
  html: 'HTML',
  'rdfa-xml': 'RDFa in XML',
};

/** @param {string} format */
export const syntaxName = (format) => SYNTAX_NAMES[format] ?? format;

/** @param {number} count */
export const number = (count) => count.toLocaleString('en');

/** @param {number} count */
export const statements = (count) => `${number(count)} ${count === 1 ? 'statement' : 'statements'}`;

/**
 * @param {number} part
 * @param {number} whole
 */
export const share = (part, whole) => (part < whole ? `${number(part)} of ${statements(whole)}` : statements(whole));

/** @param {number} bytes */
export function size(bytes) {
  if (bytes < 1e3) return `${Math.round(bytes)} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
