// The statements as rows. A row opens to show its terms whole.
/** @import * as RDF from '@rdfjs/types' */
import { byId, make } from './dom.js';
import { write } from './nquads.js';

/** @typedef {{ quad: RDF.Quad, chunk?: string }} Row */

const CELL_LENGTH = 300;

/**
 * @param {string} iri
 * @param {Map<string, string>} prefixes
 */
function shorten(iri, prefixes) {
  for (const [prefix, namespace] of prefixes) {
    const local = iri.startsWith(namespace) && iri.slice(namespace.length);
    if (local && !/[/#]/.test(local)) return `${prefix}:${local}`;
  }
  return `<${iri}>`;
}

/**
 * @param {Row} row
 * @param {Map<string, string>} prefixes
 */
function makeRow({ quad, chunk }, prefixes) {
  const terms = [quad.subject, quad.predicate, quad.object, quad.graph];
  const cells = terms.map((term) => make('td', term.termType));
  cells[3].classList.add('graph');
  const row = make('tr', quad.graph.termType === 'DefaultGraph' ? '' : 'named', ...cells);
  if (chunk) row.prepend(make('td', 'chunk', chunk));
  /** @param {boolean} whole */
  const fill = (whole) =>
    terms.forEach((term, n) => {
      cells[n].textContent = whole ? write(term) : write(term, (iri) => shorten(iri, prefixes)).slice(0, CELL_LENGTH);
    });
  const toggle = () => fill(row.classList.toggle('open'));
  fill(false);
  row.tabIndex = -1;
  // A drag that selects some of the row's text is no click.
  row.addEventListener('click', () => (getSelection()?.toString() && row.matches('.open')) || toggle());
  row.addEventListener('keydown', (event) => {
    if (event.key === 'Enter') toggle();
    const next = { ArrowUp: row.previousElementSibling, ArrowDown: row.nextElementSibling }[event.key];
    if (!(next instanceof HTMLElement)) return;
    event.preventDefault();
    next.focus();
  });
  return row;
}

/**
 * @param {Row[]} rows
 * @param {Map<string, string>} prefixes
 * @param {string} [chunk] the latest, whose rows stand out
 */
export function showRows(rows, prefixes, chunk) {
  const made = rows.map((row) => makeRow(row, prefixes));
  if (made[0]) made[0].tabIndex = 0;
  byId('rows').replaceChildren(...made);
  if (!chunk) return;
  made.forEach((row, n) => row.classList.toggle('new', rows[n].chunk === chunk));
  byId('table').scrollTop = byId('table').scrollHeight;
}
