// The syntax that the statements are shown and saved in.
/** @import * as RDF from '@rdfjs/types' */
import { WriteError, Writer } from '../dist/browser.js';
import { byId, find, make } from './dom.js';

/** @type {Record<string, string>} */
const EXTENSIONS = { rdfxml: 'rdf', ntriples: 'nt', nquads: 'nq', turtle: 'ttl' };

export const view = find('view', HTMLSelectElement);

/** The table is saved as N-Quads. */
export const outputFormat = () => view.value || 'nquads';
export const extension = () => EXTENSIONS[outputFormat()] ?? outputFormat();

export function newWriter() {
  const [pretty, mergeGraphs] = ['pretty', 'merge'].map((id) => find(id, HTMLInputElement).checked);
  return new Writer({ format: outputFormat(), pretty, mergeGraphs });
}

/** @param {unknown} error */
export function showRefusal(error) {
  const hint = error instanceof WriteError && error.hint ? ` · ${error.hint}` : '';
  const parts = error instanceof WriteError ? [error.reason, make('small', '', error.code + hint)] : [String(error)];
  byId('refusal').replaceChildren(make('li', 'fatal', ...parts));
}

/**
 * @param {RDF.Quad[]} quads
 * @param {Map<string, string>} prefixes
 */
export function showText(quads, prefixes) {
  const writer = newWriter();
  try {
    for (const [prefix, iri] of prefixes) writer.prefix(prefix, iri);
    writer.write(quads);
  } catch (error) {
    showRefusal(error);
  }
  writer.finish();
  byId('written').textContent = writer.text();
}
