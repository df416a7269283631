// The right-hand panel.
/** @import * as RDF from '@rdfjs/types' */
/** @import { Position } from '../dist/browser.js' */
import { ParseError } from '../dist/browser.js';
import { byId, find, make } from './dom.js';
import { write } from './nquads.js';
import { outputFormat, showText, view } from './output.js';

const ROWS = 200;
const WRITTEN = 2000;
const FAULTS = 50;
const CELL_LENGTH = 300;

/** @type {Record<string, string>} */
export const SYNTAX_NAMES = {
  rdfxml: 'RDF/XML',
  ntriples: 'N-Triples',
  nquads: 'N-Quads',
  turtle: 'Turtle',
  trig: 'TriG',
  jsonld: 'JSON-LD',
  html: 'HTML',
  'rdfa-xml': 'RDFa in XML',
};

/** @type {Record<string, string>} Recognition does not tell a syntax from the one that takes it in. */
const RECOGNISED_NAMES = { ...SYNTAX_NAMES, nquads: 'NT/N-Quads', trig: 'Turtle/TriG' };

/** @param {number} bytes */
export function size(bytes) {
  if (bytes < 1e3) return `${Math.round(bytes)} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** @param {string} state */
export function showState(state) {
  byId('status').textContent = byId('status').dataset.state = state;
  byId('stop').hidden = state !== 'Parsing' && state !== 'Writing';
}

/**
 * The line at a place in a file, with a caret under the place; nothing unless it is in UTF-8.
 * @param {Blob} file
 * @param {Position} position
 */
async function excerpt(file, { byte }) {
  const start = Math.max(0, byte - 50);
  // Offsets count in UTF-8, so they fit the file only if all before them is UTF-8.
  const check = file
    .slice(0, byte)
    .stream()
    .pipeThrough(new TextDecoderStream('utf-8', { fatal: true }));
  await check.pipeTo(new WritableStream());
  const before = (await file.slice(start, byte).text()).replace(/^[^]*[\r\n]/, '');
  const after = (await file.slice(byte, byte + 50).text()).replace(/[\r\n][^]*/, '');
  return `${before}${after}\n${before.replace(/[^\t]/gu, ' ')}^`;
}

export class Results {
  count = 0;
  #faults = 0;
  /** @type {Map<string, string>} */
  #prefixes = new Map();
  /** @type {RDF.Quad[]} */
  #latest = [];
  /** @type {RDF.Quad[]} */
  #first = [];
  #started = performance.now();
  #drawn = 0;
  #source;
  #onPick;

  /**
   * @param {Blob} source
   * @param {(position: Position) => void} onPick
   */
  constructor(source, onPick) {
    this.#source = source;
    this.#onPick = onPick;
    byId('faults').replaceChildren();
    this.draw(0, undefined);
  }

  /**
   * @param {string} prefix
   * @param {RDF.NamedNode} iri
   */
  prefix(prefix, iri) {
    if (iri.value && (this.#prefixes.size < 200 || this.#prefixes.has(prefix))) this.#prefixes.set(prefix, iri.value);
  }

  /** @param {RDF.Quad[]} quads */
  add(quads) {
    this.count += quads.length;
    this.#first.push(...quads.slice(0, WRITTEN - this.#first.length));
    this.#latest = this.#latest.concat(quads.slice(-ROWS)).slice(-ROWS);
  }

  /** @param {unknown} fault */
  fault(fault) {
    if (!(fault instanceof ParseError)) return byId('faults').prepend(make('li', 'fatal', String(fault)));
    const { severity, position, reason, hint, code } = fault;
    if (severity !== 'fatal' && ++this.#faults > FAULTS) return;
    const place = make('button', '', `Line ${position.line}, column ${position.column}`);
    place.addEventListener('click', () => this.#onPick(position));
    const item = make('li', severity, place, reason, make('small', '', hint ? `${code} · ${hint}` : code));
    if (severity !== 'fatal') return byId('faults').append(item);
    byId('faults').prepend(item);
    // The line and column stand without an excerpt, where none can be made.
    excerpt(this.#source, position).then(
      (text) => item.append(make('pre', '', text)),
      () => undefined,
    );
  }

  /** Whether the last drawing is old enough to be worth another. */
  get stale() {
    return performance.now() - this.#drawn > 120;
  }

  /**
   * @param {number} read bytes
   * @param {string | undefined} format
   */
  draw(read, format) {
    this.#drawn = performance.now();
    const milliseconds = Math.max(this.#drawn - this.#started, 0.1);
    const count = this.count.toLocaleString('en');
    byId('count').textContent = count;
    byId('read').textContent = size(read);
    // For a small input a rate would only measure the start-up.
    byId('speed-title').textContent = read < 1e5 ? 'time' : 'speed';
    byId('speed').textContent =
      read < 1e5 ? `${Math.ceil(milliseconds)} ms` : `${size((read / milliseconds) * 1000)}/s`;
    const names = find('format', HTMLSelectElement).value ? SYNTAX_NAMES : RECOGNISED_NAMES;
    byId('syntax').textContent = format ? (names[format] ?? format) : '–';
    find('progress', HTMLProgressElement).value = read / (this.#source.size || 1);
    this.show();
  }

  /** Shows the statements, as a table or in the chosen syntax. */
  show() {
    const [which, most] = view.value ? ['first', WRITTEN] : ['latest', ROWS];
    const [shown, count] = [most, this.count].map((number) => number.toLocaleString('en'));
    const rows =
      this.count > most
        ? `The ${which} ${shown} of ${count} statements. The download has all.`
        : 'All statements are shown.';
    const faults = this.#faults > FAULTS ? ` The first ${FAULTS} of ${this.#faults.toLocaleString('en')} faults.` : '';
    byId('shown').textContent = rows + faults;
    byId('download').textContent = `Download ${SYNTAX_NAMES[outputFormat()]}`;
    find('pretty', HTMLInputElement).disabled = ['ntriples', 'nquads'].includes(outputFormat());
    byId('table').hidden = Boolean(view.value);
    byId('written').hidden = !view.value;
    byId('refusal').replaceChildren();
    if (view.value) showText(this.#first, this.#prefixes);
    else byId('rows').replaceChildren(...this.#latest.map((quad) => this.#row(quad)));
  }

  /** @param {RDF.Quad} quad */
  #row({ subject, predicate, object, graph }) {
    const cells = [subject, predicate, object, graph].map((term) => {
      const cell = make('td', term.termType, write(term, (iri) => this.#shorten(iri)).slice(0, CELL_LENGTH));
      cell.title = write(term).slice(0, CELL_LENGTH);
      return cell;
    });
    cells[3].classList.add('graph');
    return make('tr', graph.termType === 'DefaultGraph' ? '' : 'named', ...cells);
  }

  /** @param {string} iri */
  #shorten(iri) {
    for (const [prefix, namespace] of this.#prefixes) {
      const local = iri.startsWith(namespace) && iri.slice(namespace.length);
      if (local && !/[/#]/.test(local)) return `${prefix}:${local}`;
    }
    return `<${iri}>`;
  }
}
