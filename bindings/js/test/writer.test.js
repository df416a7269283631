import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import N3 from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { RdfXmlParser } from 'rdfxml-streaming-parser';
import * as rdfpush from 'rdfpush';
import { engine } from '../dist/engine.js';
import { lines, numbers, objects, parse, RDF } from './support.js';

const { serialize, StreamParser, StreamWriter, Writer, WriterTransformStream, ParserTransformStream } = rdfpush;
const { namedNode, blankNode, literal, variable, quad, defaultGraph } = rdfpush.dataFactory;
const EX = 'http://example.org/';
const node = namedNode(`${EX}n`);
const about = (object, graph) => quad(node, node, object, graph);
const many = (count) => parse(lines(count));
const TURTLE = `@prefix ex: <${EX}> .
  ex:s a ex:T ; ex:p "é😀 \\"<&>\\\\\\n\\r", "", "\uFEFFa"@en-GB, 1, "x"^^ex:t, ( 1 [ ex:q ex:é ] ), _:a .
  _:a ex:p _:b . _:b ex:p _:a .`;

/** Reads with another library, but for JSON-LD, which none here reads. */
async function readBack(document, format) {
  if (format === 'jsonld') return parse(document, { format });
  if (format !== 'rdfxml') return new N3.Parser({ format }).parse(document);
  const quads = [];
  for await (const quad of new RdfXmlParser().end(document)) quads.push(quad);
  return quads;
}

test('a web page cannot be written', () => {
  assert.throws(() => serialize([], { format: 'html' }), /not written/);
});

test('ndjsonld reads back, and refuses blank nodes', () => {
  const [format, quads] = ['ndjsonld', [about(node, node)]];
  assert.ok(isomorphic(parse(serialize(quads, { format }), { format }), quads));
  assert.throws(() => serialize([about(node, blankNode('g'))], { format }), { code: 'inexpressible' });
});

for (const format of rdfpush.writableFormats.filter((name) => name !== 'ndjsonld')) {
  for (const pretty of [false, true]) {
    test(`${pretty ? 'pretty' : 'plain'} ${format} reads back`, async () => {
      const quads = new N3.Parser().parse(TURTLE);
      if (['nquads', 'trig', 'jsonld'].includes(format)) quads.push(about(node, node), about(node, blankNode('g')));
      const document = serialize(new N3.Store(quads), { format, pretty, prefix: { ex: EX } });
      assert.ok(isomorphic(await readBack(document, format), quads), document);
    });

    test(`${pretty ? 'pretty' : 'plain'} ${format} keeps blank nodes apart, whatever their labels`, async () => {
      const labels = [
        'n3-0',
        'df_0_1',
        '',
        'odd-',
        'a b',
        'odd-612062',
        'odd-odd-612062',
        'a:b',
        'a.',
        '1',
        '_1',
        '"/>',
      ];
      const quads = labels.flatMap((label) => [quad(blankNode(label), node, literal(label)), about(blankNode(label))]);
      quads.push(...labels.map((label) => quad(namedNode(`${EX}again`), node, blankNode(label))));
      assert.ok(isomorphic(await readBack(serialize(quads, { format, pretty }), format), quads));
    });
  }
}

test('RDF 1.2, and what a lenient parser keeps, is written as it was read', () => {
  const document = `_:s <urn:p> <<( <urn:a> <urn:b> <<( _:c <urn:d> "\\u0000"@ar--rtl )>> )>> _:g .
<urn:%zz> <urn:p> "a"@toolongtobeone--ltr .\n`;
  assert.equal(serialize(parse(document, { lenient: true })), document);
});

test('triple terms may nest as deeply as a parser reads them', () => {
  const nest = (depth) => numbers(depth).reduce((inner) => about(inner), about(node));
  for (const pretty of [false, true]) {
    const document = serialize([nest(1024)], { format: 'trig', pretty });
    assert.equal(serialize(parse(document, { maxTripleDepth: 1024 })), serialize([nest(1024)]));
  }
  assert.throws(() => serialize([nest(1025)]), { code: 'limit-exceeded' });
});

test('what is not RDF is refused, and the writer goes on', () => {
  const cycle = { ...about(node) };
  cycle.object = cycle;
  const tagged = (fields) => about({ ...literal('a', 'en'), ...fields });
  const refused = {
    'invalid-iri': [
      about(namedNode('urn:a> <urn:b')),
      about(literal('a', namedNode('urn:"'))),
      about(node, namedNode('urn:\n')),
    ],
    'relative-iri': [about(namedNode('')), about(namedNode('_:b')), about(literal('a', namedNode('')))],
    'invalid-language': ['en .', 'en--ltr', '1', 'en-'].map((tag) => about(literal('a', tag))),
    'invalid-direction': [tagged({ direction: 'up' }), tagged({ direction: 'ltr', language: '' })],
    'langstring-datatype': [tagged({ datatype: node }), about(literal('a', namedNode(`${RDF}langString`)))],
    'malformed-bytes': [about(literal('\ud83d')), quad(blankNode('\ud83d'), node, literal('\ude00'))],
    'limit-exceeded': [cycle],
    inexpressible: [
      quad(literal('a'), node, node),
      quad(cycle, node, node),
      quad(node, blankNode(), node),
      about(variable('v')),
      about(defaultGraph()),
      about(node, literal('a')),
      about(about(node, node)),
    ],
  };
  const writer = new Writer();
  for (const [code, quads] of Object.entries(refused)) {
    assert.ok(rdfpush.errorCodes.includes(code));
    for (const quad of quads) {
      assert.throws(() => writer.write([...many(2), quad, about(node)]), { name: 'WriteError', code, quad });
      assert.equal(writer.text(), lines(2));
    }
  }
  for (const junk of [
    null,
    'text',
    {},
    [null],
    [{}],
    about('urn:o'),
    about(literal(1)),
    tagged({ datatype: 'urn:t' }),
  ]) {
    assert.throws(() => writer.write(junk), TypeError);
  }
  writer.write(many(1)[0]);
  writer.finish();
  assert.equal(writer.text(), lines(1));
  assert.throws(() => writer.write(about(node)), { code: 'finished' });
});

test('options are applied, and checked', () => {
  const quads = [quad(namedNode('http://a/s'), namedNode('http://b/p'), node)];
  const prefix = new Map([['b', namedNode('http://b/')]]);
  assert.match(serialize(quads, { format: 'text/turtle', prefix, relativeTo: 'http://a/' }), /^<s> b:p /m);
  const bad = [{ format: 'n4' }, { prety: true }, { pretty: 1 }, { relativeTo: 'a' }, { maxKeptSize: -1 }, 'turtle'];
  for (const options of [...bad, ...[{ 'a b': EX }, { a: 'a>' }, { a: 1 }, EX].map((prefix) => ({ prefix }))]) {
    assert.throws(() => serialize([], options), TypeError);
  }
});

test('hints name the options, which get past the fault', () => {
  const named = [about(node, node)];
  assert.throws(() => serialize(named, { format: 'turtle' }), { hint: /`format: 'trig'`.*`mergeGraphs`/ });
  assert.ok(isomorphic(parse(serialize(named, { format: 'trig' })), named));
  assert.ok(isomorphic(parse(serialize(named, { format: 'turtle', mergeGraphs: true })), [about(node)]));
  const pretty = (maxKeptSize) => serialize(many(1000), { format: 'turtle', pretty: true, maxKeptSize });
  assert.throws(() => pretty(1000), { code: 'limit-exceeded', hint: /`maxKeptSize`/ });
  assert.equal(parse(pretty(Infinity)).length, 1000);
});

test('a long document is cut between characters', () => {
  const value = 'a😀é'.repeat(50_000);
  assert.deepEqual(objects(parse(serialize([about(literal(value))], { format: 'turtle', pretty: true }))), [value]);
});

const streams = {
  'a Node stream': (source, options) => new StreamWriter(options).import(Readable.from(source)),
  'a web stream': (source, options) => ReadableStream.from(source).pipeThrough(new WriterTransformStream(options)),
};

async function drain(stream) {
  let document = '';
  try {
    for await (const piece of stream) document += piece;
  } catch (error) {
    return { document, error };
  }
  return { document };
}

for (const [name, open] of Object.entries(streams)) {
  test(`${name} writes what the function does`, async () => {
    for (const options of [{}, { format: 'jsonld' }, { format: 'turtle', pretty: true }]) {
      for (const quads of [[], many(20_000)]) {
        assert.deepEqual(await drain(open(quads, options)), { document: serialize(quads, options) });
      }
    }
  });

  test(`${name} fails after a whole document of the quads before the fault`, async () => {
    const cause = new Error('the source failed');
    async function* failing() {
      yield* many(3000);
      await sleep(20);
      throw cause;
    }
    const refused = [...many(3000), about(node, node), ...many(3000)];
    for (const source of [refused, failing()]) {
      const { document, error } = await drain(open(source, { format: 'turtle' }));
      assert.deepEqual(objects(parse(document)), numbers(3000));
      assert.equal(source === refused ? error.quad : error, source === refused ? refused[3000] : cause);
    }
  });

  test(`${name} does not wait for a slow source, holds back a fast one, and is freed when it is left`, async () => {
    const gate = new EventEmitter();
    let taken = 0;
    async function* source() {
      yield* many(1);
      await once(gate, 'open');
      for (; taken < 100_000; taken++) yield about(node);
    }
    const pieces = open(source())[Symbol.asyncIterator]();
    assert.equal((await pieces.next()).value, lines(1));
    gate.emit('open');
    await sleep(100);
    assert.ok(taken < 10_000, `${taken} quads were taken`);
    // Counted only now, since the collector may free the writers of earlier tests during any wait.
    const before = engine().parsers;
    await pieces.return();
    assert.equal(engine().parsers, before - 1);
  });
}

test("the streams take their source's prefixes", async () => {
  const options = { format: 'turtle' };
  const lazy = () => Readable.from([TURTLE]).pipe(new StreamParser());
  assert.match(await text(new StreamWriter(options).import(lazy())), /ex:s a ex:T/);
  assert.match(await text(lazy().pipe(new StreamWriter(options))), /ex:s a ex:T/);

  const emitter = new EventEmitter();
  const written = text(new StreamWriter(options).import(emitter));
  emitter.emit('prefix', 'ex', EX);
  emitter.emit('data', about(node));
  emitter.emit('end');
  assert.match(await written, /ex:n ex:n ex:n/);

  const writer = new WriterTransformStream(options);
  const quads = new ParserTransformStream({ onPrefix: (prefix, iri) => writer.prefix(prefix, iri) });
  assert.match(await text(new Response(TURTLE).body.pipeThrough(quads).pipeThrough(writer)), /ex:s a ex:T/);
});
