// A program that uses every export that this release added. It is run, and checked against today's types.
import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import {
  dataFactory,
  formats,
  Parser,
  serialize,
  StreamParser,
  StreamWriter,
  writableFormats,
  WriteError,
  Writer,
  WriterTransformStream,
} from 'rdfpush';

const REMOTE = '{"@context": "u:context", "@id": "u:a", "name": "b"}';
const CONTEXT = { '@context': { name: 'u:name' } };
const LINE = '<u:a> <u:a> <u:a> .\n';
const node = dataFactory.namedNode('u:a');
const triple = dataFactory.quad(node, node, node);
const quad = dataFactory.quad(node, node, node, node);

test('the lists', () => {
  for (const name of ['ndjsonld', 'html', 'rdfa-xml']) assert.ok(formats.includes(name));
  for (const name of ['rdfxml', 'ntriples', 'nquads', 'turtle', 'trig', 'jsonld', 'ndjsonld']) {
    assert.ok(writableFormats.includes(name));
  }
});

test('the new options of parsers', async () => {
  const page = new Parser({ format: 'html', baseIRI: 'u:a', extract: 'rdfa,jsonld', separateBlankNodes: false });
  page.feed('<p property="u:name">b</p>');
  page.finish();
  assert.equal(page.quads()[0].object.value, 'b');

  const parser = new Parser({ format: 'jsonld' });
  parser.feed(REMOTE);
  parser.supplyContext(CONTEXT, 'u:moved');
  assert.equal(parser.quads().length, 1);

  /** @type {import('rdfpush').ContextLoader} */
  const loadContext = (_, { redirected }) => {
    redirected('u:moved');
    return CONTEXT;
  };
  const quads = new StreamParser({ format: 'jsonld', loadContext }).import(Readable.from([REMOTE]));
  assert.equal((await quads.toArray()).length, 1);
});

test('a writer with every option', () => {
  /** @type {import('rdfpush').WriterOptions} */
  const options = {
    format: 'text/turtle',
    pretty: true,
    prefix: { e: 'u:' },
    relativeTo: 'http://example.org/',
    mergeGraphs: true,
    maxKeptSize: Infinity,
  };
  const writer = new Writer(options);
  writer.prefix('f', 'v:');
  writer.write(quad);
  writer.write([triple]);
  writer.finish();
  const written = writer.text();
  assert.equal(written, serialize([quad], options));
  assert.ok(written.includes('e:a e:a e:a'));
  assert.throws(
    () => serialize([quad], { format: 'turtle' }),
    (error) => {
      assert.ok(error instanceof WriteError && error.message.includes(error.reason) && error.hint);
      return error.code === 'inexpressible' && error.quad === quad;
    },
  );
});

/** @param {ReadableStream<string>} stream */
async function* chunksOf(stream) {
  const reader = stream.getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
}

test('streams of text', async () => {
  assert.equal(await text(Readable.from([triple]).pipe(new StreamWriter())), LINE);
  const imported = new StreamWriter({ format: 'ntriples' }).import(Readable.from([triple]));
  assert.equal(await text(imported), LINE);
  const web = new WriterTransformStream();
  const input = web.writable.getWriter();
  const [written] = await Promise.all([text(chunksOf(web.readable)), input.write(triple), input.close()]);
  assert.equal(written, LINE);
});
