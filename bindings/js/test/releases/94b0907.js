// A program that uses every export of the release. It is run, and checked against today's types.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import {
  dataFactory,
  defaultLimits,
  errorCodes,
  formats,
  ParseError,
  Parser,
  ParserTransformStream,
  RdfXmlParser,
  StreamParser,
} from 'rdfpush';

const REMOTE = '{"@context": "u:context", "@id": "u:a", "name": "b"}';
/** @type {import('rdfpush').ContextDocument} */
const CONTEXT = { '@context': { name: 'u:name' } };
/** @type {import('rdfpush').ContextLoader} */
const loadContext = async (url, { signal }) => (url === 'u:context' && !signal.aborted ? CONTEXT : {});

/** @param {AsyncIterable<import('@rdfjs/types').Quad>} quads */
async function objects(quads) {
  const values = [];
  for await (const quad of quads) values.push(quad.object.value);
  return values;
}

test('the lists', () => {
  const codes = readFileSync(new URL('../../../../tests/releases/94b0907/codes.txt', import.meta.url), 'utf8');
  for (const code of codes.trim().split('\n')) assert.ok(errorCodes.includes(code), code);
  for (const name of ['rdfxml', 'ntriples', 'nquads', 'turtle', 'trig', 'jsonld']) assert.ok(formats.includes(name));
});

test('a parser with every option', () => {
  /** @type {string[]} */
  const notes = [];
  const { maxDepth, maxTripleDepth, maxAttributes, maxTokenSize, maxHeldSize } = defaultLimits;
  /** @type {import('rdfpush').Limits} */
  const limits = {
    maxDepth,
    maxTripleDepth,
    maxAttributes,
    maxTokenSize,
    maxHeldSize,
    maxExpansionAllowance: 1000,
    maxExpansionRatio: 100,
  };
  /** @type {import('rdfpush').Options} */
  const options = {
    ...limits,
    format: 'text/turtle',
    baseIRI: 'http://example.org/',
    encoding: 'utf-8',
    lenient: false,
    skipErrors: true,
    embedded: false,
    checkIris: true,
    checkLanguageTags: true,
    checkUniqueIds: true,
    blankNodeScope: 7n,
    keepBlankNodeLabels: true,
    streaming: false,
    remoteContexts: new Map([['u:context', CONTEXT]]),
    expandContext: {},
    processingMode: 'json-ld-1.1',
    rdfDirection: 'i18n-datatype',
    dataFactory,
    defaultGraph: dataFactory.namedNode('u:g'),
    onPrefix: (prefix, iri) => notes.push(`${prefix}=${iri.value}`),
    onDiagnostic: ({ code, severity }) => notes.push(`${severity} ${code}`),
  };
  const parser = new Parser(options);
  /** @type {import('rdfpush').Chunk} */
  const chunk = new TextEncoder().encode('@prefix e: <u:> .\ne:a x:p 1 .\n_:a e:p <b> .');
  parser.feed(chunk);
  parser.finish();
  const [{ subject, object, graph }] = parser.quads();
  assert.deepEqual([subject.value, object.value, graph.value], ['a', 'http://example.org/b', 'u:g']);
  assert.deepEqual(notes, ['e=u:', 'skipped undefined-prefix']);
  /** @type {import('rdfpush').Position} */
  const { line, column, byte } = parser.position;
  assert.deepEqual([parser.format, line, column, byte], ['turtle', 3, 14, 43]);
});

test('contexts and errors', () => {
  const [supplied, refused] = [new Parser({ format: 'jsonld' }), new Parser({ format: 'jsonld' })];
  supplied.feed(REMOTE);
  assert.equal(supplied.neededContext, 'u:context');
  supplied.supplyContext(CONTEXT);
  assert.equal(supplied.quads().length, 1);
  refused.feed(REMOTE);
  assert.throws(
    () => refused.refuseContext(new Error('no')),
    (error) => {
      assert.ok(error instanceof ParseError && error.message.includes(error.reason) && 'hint' in error);
      /** @type {import('rdfpush').Severity} */
      const severity = error.severity;
      assert.deepEqual(
        [error.name, error.code, severity, error.position.line],
        ['ParseError', 'remote-context', 'fatal', 1],
      );
      return error.specCode === 'loading remote context failed';
    },
  );
});

test('streams', async () => {
  /** @type {import('rdfpush').StreamOptions} */
  const options = { format: 'jsonld', loadContext };
  assert.deepEqual(await objects(Readable.from([REMOTE]).pipe(new StreamParser(options))), ['b']);
  assert.deepEqual(await objects(new StreamParser(options).import(Readable.from([REMOTE]))), ['b']);
  const web = new Blob([REMOTE]).stream().pipeThrough(new ParserTransformStream(options));
  assert.equal((await web.getReader().read()).value?.object.value, 'b');

  /** @type {import('rdfpush').RdfXmlParserOptions} */
  const xmlOptions = { allowDuplicateRdfIds: true, validateUri: true, strict: true, trackPosition: true };
  const xml = new RdfXmlParser(xmlOptions);
  /** @type {string[]} */
  const prefixes = [];
  xml.on('prefix', (prefix) => prefixes.push(prefix));
  assert.deepEqual(await objects(xml.end('<e:A xmlns:e="u:"/>')), ['u:A']);
  assert.deepEqual(prefixes, ['e']);
});
