/** @import * as RDF from '@rdfjs/types' */
/** @import { WriterOptions } from '../dist/browser.js' */
import { WriteError, Writer } from '../dist/browser.js';

/** @typedef {{ code: string, reason: string, hint?: string }} Refusal */
/** @typedef {{ offered: number, written: number, refusals: Refusal[] }} Tally */

const REASONS = 3;

/** A writer that goes on past what its syntax cannot express, and keeps count. */
export class TallyingWriter extends Writer {
  /** @type {Tally} */
  tally = { offered: 0, written: 0, refusals: [] };

  /** @param {RDF.Quad[]} quads */
  offer(quads) {
    this.tally.offered += quads.length;
    // A refusal drops the rest of its call, so the rest go one by one.
    for (const quad of quads.slice(this.#attempt(quads))) this.#attempt([quad]);
  }

  /**
   * @param {RDF.Quad[]} quads
   * @returns {number} how many were written or refused
   */
  #attempt(quads) {
    try {
      this.write(quads);
      this.tally.written += quads.length;
      return quads.length;
    } catch (error) {
      if (!(error instanceof WriteError) || !error.quad || error.code === 'limit-exceeded') throw error;
      const { code, reason, hint, quad } = error;
      const { refusals } = this.tally;
      if (refusals.length < REASONS && !refusals.some((known) => known.reason === reason))
        refusals.push({ code, reason, hint });
      const index = quads.findIndex((each) => each === quad);
      this.tally.written += index;
      return index + 1;
    }
  }
}

/**
 * Why nothing could be written, as data that a worker can send.
 * @param {unknown} error
 * @returns {Refusal}
 */
export function refusalOf(error) {
  if (!(error instanceof WriteError)) return { code: '', reason: String(error) };
  return { code: error.code, reason: error.reason, hint: error.hint };
}

/**
 * @param {RDF.Quad[]} quads
 * @param {Map<string, string>} prefixes
 * @param {WriterOptions} options
 * @returns {Tally & { text: string }}
 */
export function writeText(quads, prefixes, options) {
  try {
    const writer = new TallyingWriter(options);
    for (const [prefix, iri] of prefixes) writer.prefix(prefix, iri);
    writer.offer(quads);
    writer.finish();
    return { ...writer.tally, text: writer.text() };
  } catch (error) {
    return { offered: quads.length, written: 0, refusals: [refusalOf(error)], text: '' };
  }
}
