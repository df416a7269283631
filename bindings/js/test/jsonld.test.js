import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { setImmediate as tick } from 'node:timers/promises';
import { Parser, ParserTransformStream, StreamParser } from 'rdfpush';
import { numbers, objects, parse } from './support.js';

const TERMS = { '@context': { '@vocab': 'urn:ex:' } };
const TEXT = JSON.stringify(TERMS);
const FORMS = [TERMS, TEXT, Buffer.from(TEXT), new TextEncoder().encode(TEXT).buffer];
const remote = (value) => JSON.stringify({ '@context': 'urn:terms', p: value });
const missing = { specCode: 'loading remote context failed', reason: /urn:terms/ };
const unanswered = { ...missing, hint: /^[^-]*`remoteContexts`.*`loadContext`[^-]*$/ };

async function settle() {
  for (let turn = 0; turn < 30; turn++) await tick();
}

async function drain(stream, quads = []) {
  for await (const quad of stream) quads.push(quad);
  return quads;
}

test('contexts can be given in advance, in every form', () => {
  for (const document of FORMS) {
    for (const remoteContexts of [{ 'urn:terms': document }, new Map([['urn:terms', document]])]) {
      assert.equal(parse(remote('a'), { remoteContexts })[0].predicate.value, 'urn:ex:p');
    }
  }
  for (const expandContext of [TERMS, TERMS['@context'], Buffer.from(TEXT), 'urn:terms']) {
    assert.deepEqual(objects(parse('{"p": "a"}', { expandContext, remoteContexts: { 'urn:terms': TERMS } })), ['a']);
  }
});

test('each JSON-LD option has its effect', () => {
  const late = '{"urn:p": "a", "@context": {}}';
  assert.equal(parse(late).length, 1);
  assert.throws(() => parse(late, { streaming: true }), { hint: /`streaming`/ });
  assert.throws(() => parse(late, { maxHeldSize: 8 }), { code: 'limit-exceeded', hint: /`maxHeldSize`/ });
  assert.throws(() => parse('{"@context": {"@version": 1.1}}', { processingMode: 'json-ld-1.0' }), {
    specCode: 'processing mode conflict',
  });
  const directed = '{"urn:p": {"@value": "a", "@language": "ar", "@direction": "rtl"}}';
  assert.equal(parse(directed, { rdfDirection: 'dir-lang-string' })[0].object.direction, 'rtl');
});

test('a wrong JSON-LD option is a TypeError', () => {
  for (const options of [
    { rdfDirection: 'up' },
    { processingMode: 1.1 },
    { remoteContexts: 'urn:terms' },
    { expandContext: 1 },
    { loadContext: () => TERMS },
  ]) {
    assert.throws(() => new Parser(options), TypeError);
  }
  assert.throws(() => new StreamParser({ loadContext: true }), TypeError);
});

test('a Parser pauses, holds its input, and survives a wrong answer', () => {
  const parser = new Parser();
  assert.throws(() => parser.supplyContext(TERMS), /waits for no context/);
  parser.feed(`[${remote('a')}`);
  parser.feed(`,${remote('b')}]`);
  assert.equal(parser.neededContext, 'urn:terms');
  for (const wrong of [undefined, Promise.resolve(TERMS), '"\ud800"', Buffer.of(255)]) {
    assert.throws(() => parser.supplyContext(wrong), TypeError);
  }
  parser.supplyContext({ '@context': 'urn:more' });
  assert.deepEqual([parser.neededContext, parser.quads()], ['urn:more', []]);
  parser.supplyContext(TEXT);
  assert.equal(parser.neededContext, undefined);
  parser.finish();
  assert.deepEqual(objects(parser.quads()), ['a', 'b']);
});

test('a pause that is ignored or refused is an error', () => {
  assert.throws(() => parse(remote('a')), unanswered);
  const parser = new Parser();
  parser.feed(remote('a'));
  assert.throws(() => parser.refuseContext('offline'), { ...missing, message: /offline/ });
  assert.equal(parser.neededContext, undefined);
  assert.throws(() => parser.supplyContext(TERMS), missing);
});

const hosts = {
  node: (source, options) => new StreamParser(options).import(Readable.from(source, { highWaterMark: 0 })),
  web: (source, options) => ReadableStream.from(source).pipeThrough(new ParserTransformStream(options)),
};

for (const [host, open] of Object.entries(hosts)) {
  test(`${host}: awaits the loader once for each URL`, async () => {
    for (const document of FORMS) {
      const asked = [];
      const loadContext = async (url) => (asked.push(url) === 1 ? { '@context': 'urn:more' } : tick(document));
      assert.deepEqual(objects(await drain(open([...`[${remote('a')},${remote('b')}]`], { loadContext }))), ['a', 'b']);
      assert.deepEqual(asked, ['urn:terms', 'urn:more']);
    }
  });

  test(`${host}: a context that cannot be had fails after the quads before it`, async () => {
    const cause = new Error('offline');
    for (const [loadContext, expected] of [
      [undefined, unanswered],
      [() => Promise.reject(cause), { ...missing, cause, message: /offline/ }],
      [() => assert.fail(cause), { ...missing, cause }],
      [async () => undefined, missing],
    ]) {
      const quads = [];
      await assert.rejects(drain(open([`[{"urn:p": "a"},${remote('b')}]`], { loadContext }), quads), expected);
      assert.deepEqual(objects(quads), ['a']);
    }
  });

  test(`${host}: the source is held back during a load`, async () => {
    let taken = 0;
    let supply;
    function* source() {
      for (; taken < 500; taken++) yield (taken ? ',' : '[') + remote(String(taken)) + ' '.repeat(8000);
      yield ']';
    }
    const quads = drain(open(source(), { loadContext: () => new Promise((resolve) => (supply = resolve)) }));
    await settle();
    assert.ok(taken < 20, `${taken} chunks were taken`);
    supply(TERMS);
    assert.deepEqual(objects(await quads), numbers(500));
  });
}

const endings = {
  destroyed(options) {
    const stream = new StreamParser(options).on('data', assert.fail);
    stream.write(remote('a'));
    return () => once(stream.destroy(), 'close');
  },
  cancelled(options) {
    const reader = hosts.web([remote('a')], options).getReader();
    const read = reader.read();
    return () => reader.cancel().then(async () => assert.ok((await read).done));
  },
  aborted(options) {
    const { readable, writable } = new ParserTransformStream(options);
    const writer = writable.getWriter();
    const failed = assert.rejects(drain(readable), /unplugged/);
    writer.write(remote('a'));
    return () => Promise.all([writer.abort(new Error('unplugged')), failed]);
  },
};

for (const [ending, start] of Object.entries(endings)) {
  test(`a stream that is ${ending} during a load signals it, and ignores its result`, async () => {
    for (const outcome of ['resolve', 'reject']) {
      const loads = [];
      const end = start({
        loadContext: (_, { signal }) => new Promise((resolve, reject) => loads.push({ signal, resolve, reject })),
      });
      await settle();
      assert.equal(loads[0].signal.aborted, false);
      await end();
      assert.ok(loads[0].signal.aborted);
      loads[0][outcome]({ '@context': 'urn:more' });
      await settle();
      assert.equal(loads.length, 1);
    }
  });
}

test('references in a context resolve against the URL after redirects', async () => {
  const [found, relative] = [`http://example.org/v2/terms`, { '@context': 'more' }];
  const parser = new Parser();
  parser.feed(remote('a'));
  parser.supplyContext(relative, found);
  assert.equal(parser.neededContext, 'http://example.org/v2/more');
  const asked = [];
  const loadContext = (url, { redirected }) => (asked.push(url) === 1 ? (redirected(found), relative) : TERMS);
  assert.deepEqual(objects(await drain(new StreamParser({ loadContext }).end(remote('a')))), ['a']);
  assert.deepEqual(asked, ['urn:terms', parser.neededContext]);
});
