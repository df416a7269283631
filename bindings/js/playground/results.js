// One reading of a document, as the right-hand panel shows it.
/** @import * as RDF from '@rdfjs/types' */
/** @import { Options, Position } from '../dist/browser.js' */
import { ParseError, Parser } from '../dist/browser.js';
import { button, byId, find, make } from './dom.js';
import { mark } from './editor.js';
import { around } from './excerpt.js';
import { advice, controlButton } from './hints.js';
import { outputFormat, showRefusals, view, writerOptions } from './output.js';
import { showRows } from './table.js';
import { writeText } from './tally.js';
import { number, share, size, statements, syntaxName } from './words.js';

/** @typedef {'Empty' | 'Parsing' | 'Paused' | 'Stopped' | 'Done' | 'Error'} State */

const ROWS = 200;
const WRITTEN = 2000;
const FAULTS = 50;

/** @type {Record<string, string>} Recognition does not tell a syntax from the one that takes it in. */
const RECOGNISED_NAMES = { nquads: 'NT/N-Quads', trig: 'Turtle/TriG' };

/**
 * @param {State | 'Incomplete'} state
 * @param {string} [words]
 */
export function showState(state, words = state) {
  byId('status').dataset.state = state;
  if (byId('status').textContent !== words) byId('status').textContent = words;
  if (state !== 'Parsing' && document.activeElement === byId('stop')) view.focus();
  byId('stop').hidden = state !== 'Parsing';
}

/** The line at a place, with a caret under the place. */
function caretLine({ before = '', after = '' }) {
  const start = before.slice(-50).replace(/^[^]*[\r\n]/, '');
  return `${start}${after.slice(0, 50).replace(/[\r\n][^]*/, '')}\n${start.replace(/[^\t]/gu, ' ')}^`;
}

export class Results {
  /** @type {Parser | undefined} There is none if the options are at fault. */
  parser;
  /** @type {State} */
  #state = 'Parsing';
  #count = 0;
  #read = 0;
  #faults = 0;
  #skipped = 0;
  /** @type {string | undefined} the latest, when stepping */
  #chunk;
  /** @type {Map<string, string>} */
  #prefixes = new Map();
  /** @type {import('./table.js').Row[]} */
  #latest = [];
  /** @type {RDF.Quad[]} */
  #first = [];
  #started = performance.now();
  #drawn = 0;
  #source;
  #format;
  #onPick;

  /**
   * @param {Blob} source
   * @param {Options} options
   * @param {(position: Position) => void} onPick
   */
  constructor(source, options, onPick) {
    this.#source = source;
    this.#format = options.format;
    this.#onPick = onPick;
    byId('faults').replaceChildren();
    mark(0);
    try {
      this.parser = new Parser({
        ...options,
        onPrefix: (prefix, iri) => this.#prefix(prefix, iri),
        onDiagnostic: (fault) => this.#fault(fault),
      });
      this.draw('Parsing');
    } catch (error) {
      // Only the base can be wrong, and it has no place in the document.
      const reason = error instanceof ParseError ? error.reason : String(error);
      byId('faults').append(make('li', 'fatal', reason, make('small', '', 'correct ', controlButton('base'))));
      this.draw('Error');
    }
  }

  /**
   * @param {string} prefix
   * @param {RDF.NamedNode} iri
   */
  #prefix(prefix, iri) {
    if (iri.value && (this.#prefixes.size < 200 || this.#prefixes.has(prefix))) this.#prefixes.set(prefix, iri.value);
  }

  /**
   * @param {RDF.Quad[]} quads
   * @param {number} read bytes so far
   * @param {string} [chunk] the one that gave them, when stepping
   */
  add(quads, read, chunk) {
    this.#count += quads.length;
    this.#read = read;
    this.#chunk = chunk;
    this.#first.push(...quads.slice(0, WRITTEN - this.#first.length));
    this.#latest = this.#latest.concat(quads.slice(-ROWS).map((quad) => ({ quad, chunk }))).slice(-ROWS);
  }

  /** @param {unknown} error what ended the reading */
  fail(error) {
    if (error instanceof ParseError) {
      this.#fault(error);
      mark(error.position.line);
    } else byId('faults').prepend(make('li', 'fatal', String(error)));
    this.draw('Error');
  }

  /** @param {ParseError} fault */
  #fault(fault) {
    const { severity, position, code } = fault;
    if (severity === 'skipped') this.#skipped++;
    if (severity !== 'fatal' && ++this.#faults > FAULTS) return;
    const place = button(`Line ${position.line}, column ${position.column}`, () => this.#onPick(position));
    place.className = 'place';
    // A warning may end its reason with a hint.
    const [, reason, hint = fault.hint] = /^([^]*?)(?:; (`\w+` [\w ]+))?$/.exec(fault.reason) ?? [];
    const item = make('li', severity, place, ' ', reason, advice({ code, hint }, 'format'));
    if (severity !== 'fatal') return byId('faults').append(item);
    byId('faults').prepend(item);
    // The line and column stand without an excerpt, if the file can no longer be read.
    around(this.#source, position).then(
      (text) => item.append(make('pre', '', caretLine(text))),
      () => undefined,
    );
  }

  /** Whether the last drawing is old enough to be worth another. */
  get stale() {
    return performance.now() - this.#drawn > 120;
  }

  /** @param {State} state */
  draw(state) {
    this.#state = state;
    this.#drawn = performance.now();
    const read = this.#read;
    const milliseconds = Math.max(this.#drawn - this.#started, 0.1);
    byId('count').textContent = number(this.#count);
    byId('read').textContent = size(read);
    // For a small input a rate would only measure the start-up.
    byId('speed-title').textContent = read < 1e5 ? 'time' : 'speed';
    const speed = read < 1e5 ? `${Math.ceil(milliseconds)} ms` : `${size((read / milliseconds) * 1000)}/s`;
    byId('speed').textContent = this.#chunk || read === 0 ? '–' : speed;
    const format = this.parser?.format;
    byId('syntax').textContent = format ? (!this.#format && RECOGNISED_NAMES[format]) || syntaxName(format) : '–';
    find('progress', HTMLProgressElement).value = read / (this.#source.size || 1);
    if (state === 'Done' && this.#count === 0 && this.#format) {
      const words = `The syntax is set to ${syntaxName(this.#format)}, and no statement was found that way. `;
      byId('faults').prepend(make('li', '', words, controlButton('format', '', 'Recognise the syntax')));
    }
    this.show();
  }

  /** The statements on show, in the output's syntax. */
  written() {
    const quads = view.value ? this.#first : this.#latest.map(({ quad }) => quad);
    return writeText(quads, this.#prefixes, writerOptions());
  }

  /** Shows the statements, as a table or in the chosen syntax, and says how many of them that is. */
  show() {
    const { text, offered, written, refusals } = this.written();
    byId('table').hidden = Boolean(view.value);
    byId('table').classList.toggle('merged', writerOptions().mergeGraphs);
    byId('written').hidden = !view.value;
    byId('written').textContent = view.value && this.#count > 0 ? text : '';
    showRows(view.value ? [] : this.#latest, this.#prefixes, this.#chunk);
    showRefusals(refusals);
    byId('shown').textContent = this.#summary(offered, written);

    if (this.#state !== 'Done') showState(this.#state);
    else if (written < offered) showState('Incomplete', `${number(written)} of ${number(offered)} written`);
    else if (this.#skipped > 0) showState('Incomplete', `Done, ${number(this.#skipped)} skipped`);
    else showState('Done');

    const mayHaveMore = ['Stopped', 'Paused'].includes(this.#state) || offered < this.#count;
    find('download', HTMLButtonElement).disabled = this.#state === 'Parsing' || (written === 0 && !mayHaveMore);
    find('copy', HTMLButtonElement).disabled = written === 0;
    byId('download').textContent = `Download ${syntaxName(outputFormat())}`;
    find('pretty', HTMLInputElement).disabled = ['ntriples', 'nquads'].includes(outputFormat());
  }

  /**
   * @param {number} offered
   * @param {number} written
   */
  #summary(offered, written) {
    const isPart = offered < this.#count;
    const extent = this.#state === 'Done' ? '' : this.#state === 'Error' ? ' before the fault' : ' so far';
    const sentences = [
      isPart && `The ${view.value ? 'first' : 'latest'} ${share(offered, this.#count)}${extent}.`,
      written < offered && `${share(written, offered)} written.`,
      !isPart && written === offered && offered > 0 && `Showing ${statements(offered)}${extent}.`,
      (isPart || this.#state === 'Stopped') && 'Download reads the whole document.',
      this.#faults > FAULTS && `The first ${FAULTS} of ${number(this.#faults)} faults.`,
      !view.value && offered > 0 && 'Click a row to see it whole.',
    ];
    return sentences.filter(Boolean).join(' ');
  }
}
