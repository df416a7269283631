/** @import { Options, WriterOptions } from '../dist/browser.js' */
import { ParseError, Parser } from '../dist/browser.js';
import { parse } from './parse.js';
import { refusalOf, TallyingWriter } from './tally.js';

/** @typedef {{ source: Blob, reading: Options, writing: WriterOptions }} Job */
/** @typedef {import('./tally.js').Tally & { blob?: Blob, faultLine?: number }} Outcome */

/**
 * Parses again, so that the page need not keep every statement of a large file.
 * @param {Job} job
 * @param {(read: number) => void} onProgress
 * @returns {Promise<Outcome>}
 */
export async function convert({ source, reading, writing }, onProgress) {
  /** @type {Blob[]} */
  const parts = [];
  let faultLine;
  const writer = new TallyingWriter(writing);
  try {
    const parser = new Parser({ ...reading, onPrefix: (prefix, iri) => writer.prefix(prefix, iri) });
    await parse(source, parser, new AbortController().signal, (quads, read) => {
      writer.offer(quads);
      parts.push(new Blob([writer.text()]));
      onProgress(read);
    }).catch((error) => {
      // The statements before a fault in the document are worth saving.
      if (!(error instanceof ParseError)) throw error;
      faultLine = error.position.line;
    });
    writer.finish();
    const blob = new Blob([...parts, writer.text()], { type: 'application/octet-stream' });
    return { ...writer.tally, blob, faultLine };
  } catch (error) {
    return { ...writer.tally, written: 0, refusals: [refusalOf(error)] };
  }
}
