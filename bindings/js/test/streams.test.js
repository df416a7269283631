import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { setImmediate as tick } from 'node:timers/promises';
import { isomorphic } from 'rdf-isomorphic';
import { dataFactory, ParserTransformStream, Parser, positionOf, RdfXmlParser, StreamParser } from 'rdfpush';
import { RdfXmlParser as Peer } from 'rdfxml-streaming-parser';
import { lines, numbers, objects, rdfXml } from './support.js';

const hosts = {
  node: (source, options) => new StreamParser(options).import(Readable.from(source, { highWaterMark: 0 })),
  web: (source, options) => ReadableStream.from(source).pipeThrough(new ParserTransformStream(options)),
};

async function drain(stream, quads = []) {
  for await (const quad of stream) if (quads.push(quad) % 100 === 1) await tick();
  return quads;
}

for (const [host, open] of Object.entries(hosts)) {
  test(`${host}: gives every quad in order`, async () => {
    for (const size of [7, 1000, 1e6]) {
      const chunks = lines(4000).match(new RegExp(`[^]{1,${size}}`, 'g'));
      assert.deepEqual(objects(await drain(open(chunks))), numbers(4000));
    }
    assert.deepEqual(objects(await drain(open('<urn:s> <urn:p> "😀" .'.split('')))), ['😀']);
  });

  test(`${host}: a slow reader gets the quads before an error`, async () => {
    for (const count of [0, 3, 4000]) {
      for (const fault of ['?\n', '<urn:s']) {
        const quads = [];
        await assert.rejects(drain(open([Buffer.from(lines(count) + fault)], { format: 'ntriples' }), quads), {
          name: 'ParseError',
        });
        assert.deepEqual(objects(quads), numbers(count));
      }
    }
  });

  test(`${host}: a failing source fails the stream`, async () => {
    async function* source() {
      yield lines(50);
      await tick();
      throw new Error('unplugged');
    }
    const quads = [];
    await assert.rejects(drain(open(source()), quads), /unplugged/);
    assert.equal(quads.length, 50);
  });

  test(`${host}: what was held back comes a little at a time`, async () => {
    let made = 0;
    const counting = { ...dataFactory, quad: (...terms) => (made++, dataFactory.quad(...terms)) };
    const held = `{"urn:p": [${Array(50_000).fill(1)}]}`;
    const quads = open([held], { format: 'jsonld', dataFactory: counting })[Symbol.asyncIterator]();
    await quads.next();
    for (let turn = 0; turn < 50; turn++) await tick();
    assert.ok(made < 10_000, `${made} quads were made`);
    while (!(await quads.next()).done);
    assert.equal(made, 50_000);
  });

  test(`${host}: the event loop gets turns, even from an eager reader`, async () => {
    const quads = [];
    let atTurn;
    for await (const quad of open([lines(50_000)])) {
      if (quads.push(quad) === 1) void tick().then(() => (atTurn = quads.length));
    }
    assert.ok(atTurn < 25_000, `the first turn came after ${atTurn} quads`);
  });

  test(`${host}: output has a limit`, async () => {
    const options = { maxOutputAllowance: 100, maxOutputRatio: 0 };
    await assert.rejects(drain(open([lines(50)], options)), { code: 'limit-exceeded', hint: /`maxOutput/ });
    assert.equal((await drain(open([lines(50)], { ...options, maxOutputRatio: Infinity }))).length, 50);
  });

  test(`${host}: quads have positions on request`, async () => {
    const quads = await drain(open([lines(3)], { format: 'ntriples', positions: true }));
    assert.deepEqual(
      quads.map((quad) => positionOf(quad).line),
      [1, 2, 3],
    );
  });

  test(`${host}: a large chunk is parsed no faster than it is read`, async () => {
    let made = 0;
    const counting = { ...dataFactory, quad: (...terms) => (made++, dataFactory.quad(...terms)) };
    const quads = open([lines(50_000)], { dataFactory: counting })[Symbol.asyncIterator]();
    await quads.next();
    for (let turn = 0; turn < 50; turn++) await tick();
    assert.ok(made > 0 && made < 5000, `${made} quads were made`);
    await quads.return();
  });
}

test('a Parser gives positions only on request', () => {
  for (const positions of [true, false]) {
    const parser = new Parser({ format: 'ntriples', positions });
    parser.feed('\n <urn:s> <urn:p> <urn:o> .\n');
    assert.deepEqual(positionOf(parser.quads()[0]), positions ? { byte: 2, line: 2, column: 2 } : undefined);
  }
});

test('the web stream is a TransformStream', () => assert.ok(new ParserTransformStream() instanceof TransformStream));

test('the Node stream emits its events, and the error last', async () => {
  const events = [];
  const parser = new StreamParser({ format: 'turtle', skipErrors: true, maxDepth: 1 });
  for (const name of ['prefix', 'diagnostic', 'data']) parser.on(name, () => events.push(name));
  parser.end('@prefix a: <urn:a:> . a:s a:p b:o . a:s a:p a:o . [ a:p [ a:p [');
  const [error] = await once(parser, 'error');
  assert.deepEqual([events.slice(0, 3), error.code], [['prefix', 'diagnostic', 'data'], 'limit-exceeded']);
});

test('RdfXmlParser agrees with the parser that it stands in for', async () => {
  const text = rdfXml(
    '<ex:A rdf:ID="a" ex:p="x" xml:lang="en"><ex:q><ex:B rdf:about="urn:a b"/></ex:q></ex:A><ex:A rdf:ID="a"/><ex:C/>',
  );
  const options = {
    baseIRI: 'http://example.org/',
    defaultGraph: dataFactory.namedNode('urn:g'),
    allowDuplicateRdfIds: true,
    validateUri: false,
    strict: true,
    trackPosition: true,
  };
  const [ours, theirs] = await Promise.all(
    [RdfXmlParser, Peer].map((Parser) => drain(new Parser(options).import(Readable.from([text])))),
  );
  assert.equal(ours.length, 6);
  assert.ok(isomorphic(ours, theirs));
  for (const change of [{ validateUri: true }, { allowDuplicateRdfIds: false }, { baseIRI: '' }]) {
    await assert.rejects(drain(new RdfXmlParser({ ...options, ...change }).end(text)), { name: 'ParseError' });
  }
});

test('import takes a bare event emitter', async () => {
  const source = new EventEmitter();
  const quads = drain(new RdfXmlParser().import(source));
  source.emit('data', rdfXml('<ex:A/>'));
  source.emit('end');
  assert.deepEqual(objects(await quads), ['http://example.org/A']);
});

test('import closes its source after a fault or an early break', async () => {
  const endless = (text) => {
    const source = new Readable({ read() {} });
    source.push(text);
    return source;
  };
  const faulty = endless('<urn:s> <urn:a b> "x" .\n');
  await assert.rejects(drain(new StreamParser({ format: 'ntriples' }).import(faulty)), { code: 'invalid-iri' });
  const left = endless(lines(3));
  const shared = endless(lines(3)).on('data', () => {});
  const parsers = [left, shared].map((source) => new StreamParser().import(source));
  for (const parser of parsers) for await (const quad of parser) if (quad) break;
  await tick();
  assert.deepEqual([faulty.destroyed, left.destroyed, shared.destroyed], [true, true, false]);
});

test('import reports a source that has already failed or closed', async () => {
  for (const cause of [new Error('gone'), undefined]) {
    const source = new Readable({ read() {} }).on('error', () => {}).destroy(cause);
    await tick();
    await assert.rejects(drain(new StreamParser().import(source)), cause ?? /closed before its end/);
  }
});

test('iriValidationStrategy takes the values of validate-iri', async () => {
  const read = (Parser, iriValidationStrategy) =>
    drain(new Parser({ iriValidationStrategy }).import(Readable.from([rdfXml('<ex:A rdf:about="urn:a b"/>')])));
  for (const Parser of [RdfXmlParser, Peer]) {
    assert.equal((await read(Parser, 'none')).length, 1);
    for (const strategy of ['strict', 'pragmatic']) await assert.rejects(read(Parser, strategy));
  }
});
