// Runs rdfa-streaming-parser for tests/peers/pages.py. Usage: node bench/rdfa.js BASE ROUNDS FILE...
// It prints a line of JSON for each page: its N-Quads, and the CPU seconds of the best round.
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
// @ts-expect-error N3.js comes with no types.
import { Writer } from 'n3';
import { RdfaParser } from 'rdfa-streaming-parser';
import { finished } from 'node:stream/promises';

const [baseIRI, rounds, ...files] = process.argv.slice(2);

for (const file of files) {
  const text = readFileSync(file, 'utf8');
  /** @type {unknown[]} */
  let quads = [];
  let seconds = Infinity;
  for (let round = 0; round < Number(rounds); round++) {
    quads = [];
    const start = process.cpuUsage();
    const parser = Readable.from([text]).pipe(new RdfaParser({ baseIRI, contentType: 'text/html' }));
    await finished(parser.on('data', (quad) => quads.push(quad)));
    const { user, system } = process.cpuUsage(start);
    seconds = Math.min(seconds, (user + system) / 1e6);
  }
  console.log(JSON.stringify({ seconds, nquads: new Writer({ format: 'N-Quads' }).quadsToString(quads) }));
}
