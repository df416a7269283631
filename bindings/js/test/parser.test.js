import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DataFactory } from 'n3';
import { dataFactory as f, defaultLimits, errorCodes, formats, ParseError, Parser, writableFormats } from 'rdfpush';
import { lines, numbers, objects, parse, RDF, rdfXml } from './support.js';

const labelled = (text) => rdfXml(`<rdf:Description rdf:about="urn:s"><ex:p>${text}</ex:p></rdf:Description>`);

test('every writable format is read by name and by recognition', () => {
  assert.ok(formats.length >= 5);
  const json = '{"urn:p": "0"}';
  for (const format of writableFormats) {
    const text = { rdfxml: labelled('0'), jsonld: json, ndjsonld: `{}\n${json}` }[format] ?? lines(1);
    assert.deepEqual(objects(parse(text, { format })), ['0']);
    assert.deepEqual(objects(parse(text)), ['0']);
  }
  assert.equal(new Parser({ format: 'text/turtle; charset=utf-8' }).format, 'turtle');
});

test('a web page gives what extract asks for', () => {
  const text = `<html xmlns="http://www.w3.org/1999/xhtml"><p about="urn:s" property="urn:p">0</p>
    <script type="application/ld+json">{"urn:p": "1"}</script></html>`;
  for (const format of ['text/html', 'xhtml']) {
    assert.deepEqual(objects(parse(text, { format })), ['0', '1']);
    assert.deepEqual(objects(parse(text, { format, extract: 'jsonld' })), ['1']);
  }
});

test('a statement arrives in the feed that completes it', () => {
  const parser = new Parser();
  parser.feed('<urn:s> <urn:p> "0" <urn:g> .\n<urn:s>');
  assert.equal(parser.quads()[0].graph.value, 'urn:g');
  assert.deepEqual([parser.quads(), parser.format, parser.position.line], [[], 'nquads', 2]);
});

test('terms follow the data model', () => {
  const [quad] = parse('_:a <urn:p> <<( <urn:s> <urn:p> "x"@ar--rtl )>> <urn:g> .');
  const [s, p, g] = ['urn:s', 'urn:p', 'urn:g'].map((iri) => f.namedNode(iri));
  const text = f.literal('x', { language: 'ar', direction: 'rtl' });
  assert.deepEqual(quad, f.quad(f.blankNode('a'), p, f.quad(s, p, text), g));
  assert.deepEqual([quad.termType, text.direction, text.datatype.value], ['Quad', 'rtl', `${RDF}dirLangString`]);
  const distinct = [quad, quad.object, s, p, text, f.literal('x', 'ar'), f.literal('x'), f.literal('x', s)];
  distinct.push(f.blankNode('x'), f.variable('x'), f.namedNode('x'), f.blankNode(), f.blankNode(), f.defaultGraph());
  for (const a of distinct) {
    assert.equal(a.equals(null), false);
    for (const b of distinct) assert.equal(a.equals(f.fromTerm(b)), a === b);
  }
});

test('dataFactory and defaultGraph are honoured, but a triple term is in no graph', () => {
  const defaultGraph = DataFactory.namedNode('urn:g');
  const text = '<urn:s> <urn:p> <<( <urn:s> <urn:p> "x"@en )>> .';
  const [quad] = parse(text, { dataFactory: DataFactory, defaultGraph });
  assert.equal(quad.graph, defaultGraph);
  assert.deepEqual([quad.object.object.id, quad.object.graph.termType], ['"x"@en', 'DefaultGraph']);
  assert.ok(parse(text, { defaultGraph })[0].equals(quad));
});

test('text survives any cut, as a string and as bytes', () => {
  const value = '\uFEFFé€😀z';
  const text = labelled(value);
  assert.deepEqual(objects(parse(text.split(''))), [value]);
  assert.deepEqual(objects(parse([...Buffer.from(text)].map((byte) => Uint8Array.of(byte).buffer))), [value]);
  for (const long of ['😀'.repeat(40_000), `a${'😀'.repeat(40_000)}`])
    assert.deepEqual(objects(parse(labelled(long))), [long]);
  assert.deepEqual(objects(parse(['<urn:s> <urn:p> "a" .\n<urn:s> <urn:p> "\uFEFF', '" .'])), ['a', '\uFEFF']);
});

test('a lone surrogate is an error, or a warning when lenient', () => {
  for (const half of ['\uD83D', '\uDE00']) {
    const text = `${lines(1)}<urn:s> <urn:p> "${half}" .`;
    for (const chunks of [[text], text.split('')]) {
      assert.throws(
        () => parse(chunks),
        (error) => {
          assert.deepEqual(error.position, { byte: 39, line: 2, column: 18 });
          return errorCodes.includes(error.code);
        },
      );
      const warnings = [];
      const quads = parse(chunks, { lenient: true, onDiagnostic: (fault) => warnings.push(fault.severity) });
      assert.deepEqual([objects(quads), warnings], [['0', '\uFFFD'], ['warning']]);
    }
  }
  assert.throws(() => parse(`${lines(1)}#\uD83D`), /half a surrogate/);
});

test('a declared encoding holds for bytes and not for strings', () => {
  const declared = (name) => `<?xml version="1.0" encoding="${name}"?>${labelled('é')}`;
  for (const name of ['ISO-8859-1', 'UTF-16', 'Shift_JIS']) {
    assert.deepEqual(objects(parse(declared(name), { onDiagnostic: assert.fail })), ['é']);
  }
  assert.deepEqual(objects(parse(Buffer.from(declared('ISO-8859-1'), 'latin1'))), ['é']);
  assert.deepEqual(objects(parse(Buffer.from(labelled('é'), 'latin1'), { encoding: 'latin1' })), ['é']);
  assert.deepEqual(objects(parse(labelled('é'), { encoding: 'latin1' })), ['é']);
  assert.throws(() => parse([Buffer.from('<urn'), ':s>']), /began as bytes/);
});

test('an error has every field, repeats, and loses nothing before it', () => {
  const parser = new Parser({ format: 'turtle' });
  const fields = {
    name: 'ParseError',
    severity: 'fatal',
    position: { byte: lines(5000).length, line: 5001, column: 1 },
    hint: /`baseIRI`/,
    reason: /relative/,
  };
  assert.throws(() => parser.feed(`${lines(5000)}<a> <b> <c> .\n`), fields);
  assert.throws(() => parser.finish(), fields);
  assert.deepEqual(objects(parser.quads()), numbers(5000));
});

test('a finished parser takes no more', () => {
  const parser = new Parser({ format: 'turtle' });
  parser.finish();
  assert.throws(
    () => parser.feed(''),
    (error) => error instanceof ParseError && errorCodes.includes(error.code),
  );
});

test('each option has its effect', () => {
  const cases = [
    [{ baseIRI: 'http://example.org/' }, '<a> <b> <c> .'],
    [{ skipErrors: true }, `<urn:s> <urn:a b> "x" .\n${lines(1)}`],
    [{ lenient: true }, rdfXml('<ex:A rdf:about="urn:a b"/>')],
    [{ embedded: true }, `<svg xmlns="http://www.w3.org/2000/svg"><g>${labelled('x')}</g></svg>`],
    [{ checkIris: false }, rdfXml('<ex:A rdf:about="urn:%"/>')],
    [{ checkLanguageTags: false }, rdfXml('<ex:A xml:lang="a_b" ex:p="x"/>')],
    [{ checkUniqueIds: false }, rdfXml('<ex:A xml:base="urn:a" rdf:ID="a"/>'.repeat(2))],
  ];
  for (const [options, text] of cases) {
    assert.throws(() => parse(text), ParseError, text);
    assert.ok(parse(text, options).length > 0, text);
  }
  const label = (text, options) => parse(`${text} <urn:p> 1 .`, { format: 'turtle', ...options })[0].subject.value;
  const records = `<list>${rdfXml('<ex:A rdf:nodeID="n"/>').repeat(2)}</list>`;
  for (const separateBlankNodes of [false, true]) {
    const [first, second] = parse(records, { embedded: true, separateBlankNodes });
    assert.equal(first.subject.equals(second.subject), !separateBlankNodes);
  }
  assert.notEqual(label('[]'), label('[]'));
  assert.equal(label('[]', { blankNodeScope: 7 }), label('[]', { blankNodeScope: 7n }));
  assert.notEqual(label('_:a', { keepBlankNodeLabels: false }), label('_:a'));
});

test('limits can be read, lowered and lifted', () => {
  assert.equal(defaultLimits.maxDepth, 10_000);
  assert.throws(() => parse(labelled('x'), { maxDepth: 1 }), { code: 'limit-exceeded' });
  for (const name of Object.keys(defaultLimits)) assert.equal(parse(labelled('x'), { [name]: Infinity }).length, 1);
  const deep = `<urn:s> <urn:p> ${'<<( <urn:s> <urn:p> '.repeat(1000)}"x"${' )>>'.repeat(1000)} .`;
  assert.equal(parse(deep, { maxTripleDepth: Infinity }).length, 1);
});

test('wrong options and chunks are refused', () => {
  for (const options of [
    'turtle',
    { format: 'pdf' },
    { baseIri: 'urn:a' },
    { lenient: 1 },
    { maxDepth: -1 },
    { baseIRI: 'urn:\0' },
  ]) {
    assert.throws(() => new Parser(options), TypeError);
  }
  assert.throws(() => new Parser({ baseIRI: 'a' }), { code: 'invalid-iri' });
  assert.throws(() => new Parser({ encoding: 'a' }), { code: 'unknown-encoding' });
  assert.throws(() => new Parser().feed(5), TypeError);
});

test('a callback may run another parser, but not its own', () => {
  const text = '@prefix a: <urn:a:> . a:s a:p a:o .\n';
  const seen = [];
  const quads = parse(text, { onPrefix: (prefix, iri) => seen.push(prefix, iri.value, parse(lines(9)).length) });
  assert.deepEqual([seen, objects(quads)], [['a', 'urn:a:', 9], ['urn:a:o']]);
  const parser = new Parser({ onPrefix: () => parser.feed(' ') });
  assert.throws(() => parser.feed(text), /own callbacks/);
});
