import assert from 'node:assert/strict';
import { test } from 'node:test';
import peer from 'rdf-canonize';
import { canonicalize, dataFactory, serialize, WriteError } from 'rdfpush';
import { numbers, parse } from './support.js';

const { blankNode, defaultGraph, literal, namedNode, quad } = dataFactory;
const P = namedNode('urn:p');

const clique = (size) =>
  numbers(size).flatMap((a) => numbers(size).flatMap((b) => (a === b ? [] : quad(blankNode(a), P, blankNode(b)))));

/** Few terms, so that blank nodes look alike and make cycles. Some name graphs. */
function generated(seed) {
  const pick = (choices) => choices[(seed = (seed * 48271) % 2147483647) % choices.length];
  const nodes = numbers(pick([3, 5, 8])).map((n) => blankNode(`n${n}`));
  const values = [namedNode('urn:é'), literal('a\t"\u0001\n😀'), literal('a', 'en'), literal('1', namedNode('urn:t'))];
  const graphs = pick([[defaultGraph()], [defaultGraph(), namedNode('urn:g'), blankNode('g')]]);
  const ring = nodes.map((node, at) => quad(node, P, nodes[(at + 1) % nodes.length]));
  const others = numbers(pick([0, 1, 3, 9])).map(() => quad(pick(nodes), P, pick(pick([nodes, values])), pick(graphs)));
  return [...ring, ...others];
}

for (const algorithm of ['sha256', 'sha384']) {
  test(`the form with ${algorithm} is that of rdf-canonize`, async () => {
    for (let seed = 1; seed <= 100; seed++) {
      const quads = generated(seed);
      const theirs = await peer.canonize(serialize(quads), {
        algorithm: 'RDFC-1.0',
        inputFormat: 'application/n-quads',
        messageDigestAlgorithm: algorithm,
        maxWorkFactor: Infinity,
      });
      assert.equal(canonicalize(quads, { algorithm }), theirs, `seed ${seed}`);
    }
  });
}

test('documents with the same dataset have the same form', () => {
  const turtle = parse('_:z <urn:p> "b", "a", "b" .', { format: 'turtle' });
  const jsonld = parse('{ "urn:p": ["a", "b"] }', { format: 'jsonld' });
  assert.equal(canonicalize(turtle), '_:c14n0 <urn:p> "a" .\n_:c14n0 <urn:p> "b" .\n');
  assert.equal(canonicalize(new Set(jsonld)), canonicalize(turtle));
  assert.equal(canonicalize([]), '');
  assert.equal(canonicalize([quad(P, P, P, P)], { mergeGraphs: true }), '<urn:p> <urn:p> <urn:p> .\n');
});

test('a costly graph is refused, and the hint names the option', () => {
  assert.throws(() => canonicalize(clique(14), { maxCanonicalWork: 1e5 }), {
    code: 'limit-exceeded',
    hint: /`maxCanonicalWork`/,
  });
  assert.throws(() => canonicalize(clique(5), { maxCanonicalWork: 0 }), WriteError);
  assert.equal(canonicalize(clique(5), { maxCanonicalWork: Infinity }).split('\n').length, 21);
  assert.throws(() => canonicalize(clique(5), { maxKeptSize: 10 }), { hint: /`maxKeptSize`/ });
});

test('a wrong quad or option gives no form', () => {
  assert.throws(() => canonicalize([quad(P, P, P), quad(P, P, namedNode('relative'))]), { code: 'relative-iri' });
  for (const options of [{ algorithm: 'md5' }, { format: 'turtle' }, { pretty: true }]) {
    assert.throws(() => canonicalize([], options), TypeError);
  }
  assert.throws(() => canonicalize('<urn:p> <urn:p> <urn:p> .'), TypeError);
});

test('pretty text that is not stable has a warning', () => {
  const warnings = [];
  const options = { format: 'turtle', pretty: true, maxCanonicalWork: 0, onDiagnostic: (it) => warnings.push(it) };
  serialize(clique(2), options);
  assert.deepEqual(warnings, []);
  assert.equal(parse(serialize(clique(14), options)).length, 14 * 13);
  assert.equal(warnings.length, 1);
  assert.match(warnings[0].message, /^warning\[unstable-output\].*`maxCanonicalWork`/);
});
