// The syntax that the statements are shown and saved in.
import { byId, find, make } from './dom.js';
import { advice } from './hints.js';

/** @type {Record<string, string>} */
const EXTENSIONS = { rdfxml: 'rdf', ntriples: 'nt', nquads: 'nq', turtle: 'ttl' };

export const view = find('view', HTMLSelectElement);

/** The table is saved as N-Quads. */
export const outputFormat = () => view.value || 'nquads';
export const extension = () => EXTENSIONS[outputFormat()] ?? outputFormat();

/** @returns {import('../dist/browser.js').WriterOptions} */
export function writerOptions() {
  const [pretty, mergeGraphs] = ['pretty', 'merge'].map((id) => find(id, HTMLInputElement).checked);
  return { format: outputFormat(), pretty, mergeGraphs };
}

/** @param {import('./tally.js').Refusal[]} refusals */
export function showRefusals(refusals) {
  const items = refusals.map((refusal, index) => {
    const item = make('li', '', refusal.reason);
    // Reasons that share their advice give it once, after the last.
    if (refusal.hint !== refusals[index + 1]?.hint || !refusal.hint) item.append(advice(refusal, 'view'));
    return item;
  });
  byId('refusal').replaceChildren(...items);
}
