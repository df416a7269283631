import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { after, afterEach, before, beforeEach, describe, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { isomorphic } from 'rdf-isomorphic';
import { chromium } from 'playwright-core';
import { writableFormats } from 'rdfpush';
import { lines, parse, rdfXml } from './support.js';

describe('the playground', () => {
  let server, url, browser, page, problems;
  const state = (name) => page.waitForSelector(`#status[data-state="${name}"]`);
  const sample = (name) => page.getByRole('button', { name, exact: true }).click();
  const settled = () => page.waitForSelector('#status:not([data-state="Parsing"])');
  const open = (name, buffer) => page.setInputFiles('#file', { name, mimeType: '', buffer });
  const focused = () => page.evaluate(() => document.activeElement.id);
  async function save() {
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
    return readFileSync(await download.path(), 'utf8');
  }

  before(async () => {
    const script = fileURLToPath(new URL('../playground/serve.js', import.meta.url));
    server = spawn(process.execPath, [script, '0'], { stdio: ['ignore', 'pipe', 'inherit'] });
    [url] = /http:\S+/.exec(await once(server.stdout, 'data'));
    const executablePath =
      process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
    browser = await chromium.launch({ executablePath });
  });
  after(async () => {
    server.kill();
    await browser?.close();
  });
  beforeEach(async () => {
    problems = [];
    page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] });
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    await page.goto(url);
    await state('Done');
  });
  afterEach(async () => {
    await page.close();
    assert.deepEqual(problems, []);
  });

  test('shows each sample, and downloads the same graph', async () => {
    for (const name of ['RDF/XML', 'Turtle', 'TriG', 'JSON-LD', 'HTML']) {
      await sample(name);
      await state('Done');
      const expected = parse(await page.inputValue('#text'), { format: await page.inputValue('#format') });
      assert.equal(await page.locator('#rows tr').count(), expected.length);
      const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
      assert.ok(isomorphic(parse(readFileSync(await download.path()), { format: 'nquads' }), expected));
    }
  });

  test('shows and downloads each syntax, pretty or not', async () => {
    await page.fill('#text', '@prefix ex: <http://example.org/> . ex:s ex:p [ ex:q ( 1 "é" ) ] .');
    await state('Done');
    const expected = parse(await page.inputValue('#text'));
    // Lines cannot share the blank nodes.
    for (const format of writableFormats.filter((name) => name !== 'ndjsonld')) {
      await page.selectOption('#view', format);
      const shown = await page.textContent('#written');
      assert.ok(isomorphic(parse(shown, { format }), expected));
      const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
      assert.equal(readFileSync(await download.path(), 'utf8'), shown);
    }
    await page.selectOption('#view', 'turtle');
    assert.match(await page.textContent('#written'), /ex:p \[/);
    await page.uncheck('#pretty');
    assert.match(await page.textContent('#written'), /ex:p _:/);
  });

  test('says what a syntax cannot express, and gets past it', async () => {
    await sample('TriG');
    await state('Done');
    await page.selectOption('#view', 'turtle');
    assert.match(await page.textContent('#refusal'), /cannot express the named graph/);
    await sample('Merge graphs');
    await state('Done');
    assert.equal(await page.textContent('#refusal'), '');
    assert.equal(String(parse(await page.textContent('#written')).length), await page.textContent('#count'));
  });

  test('says what it wrote, for every sample in every syntax', async () => {
    const read = (text, format) => parse(text, { format, rdfDirection: 'dir-lang-string' });
    // Labels of blank nodes aside, which a writer may choose.
    const key = (quad) => JSON.stringify(quad, (_, term) => (term?.termType === 'BlankNode' ? '_' : term));
    for (const name of await page.locator('#samples button').allTextContents()) {
      await page.selectOption('#view', '');
      await sample(name);
      await settled();
      const count = await page.textContent('#count');
      const isLarge = await page.isVisible('#card');
      const isFaulty = (await page.textContent('#status')) === 'Error';
      const source =
        isLarge || isFaulty ? undefined : read(await page.inputValue('#text'), await page.inputValue('#format'));
      if (source) assert.equal(count, String(source.length));
      const offered = isLarge ? 2000 : Number(count);
      for (const format of writableFormats) {
        const what = `${name} as ${format}`;
        await page.selectOption('#view', format);
        const [text, status, summary, refusal] = await Promise.all(
          ['#written', '#status', '#shown', '#refusal'].map((id) => page.textContent(id)),
        );
        const quads = read(text, format);
        const isWhole = quads.length === offered;
        const part = `${quads.length.toLocaleString('en')} of ${offered.toLocaleString('en')}`;
        assert.equal(status, isFaulty ? 'Error' : isWhole ? 'Done' : `${part} written`, what);
        assert.equal(refusal.includes('cannot express'), !isWhole, what);
        const all = isLarge ? `The first 2,000 of ${count} statements` : `Showing ${count} statements`;
        assert.ok(summary.includes(isWhole ? all : `${part} statements written`), `${what}: ${summary}`);
        if (source && isWhole) assert.ok(isomorphic(quads, source), what);
        if (source)
          assert.deepEqual(
            quads.map(key).filter((each) => !source.map(key).includes(each)),
            [],
            what,
          );
        if (isLarge) continue;
        assert.equal(await page.isDisabled('#download'), quads.length === 0, what);
        if (quads.length === 0) continue;
        assert.equal(await save(), text, what);
        assert.ok((await page.textContent('#notice')).startsWith(`Saved ${isWhole ? count : part} statements`), what);
      }
    }
  });

  test('counts a refusal that lies beyond what is shown', async () => {
    await open('late.nq', Buffer.from(`${lines(3000)}<urn:s> <urn:p> <urn:o> <urn:g> .\n<urn:s> <urn:p> <urn:o> .\n`));
    await state('Done');
    await page.selectOption('#view', 'ntriples');
    assert.equal(parse(await save()).length, 3001);
    assert.match(await page.textContent('#notice'), /3,001 of 3,002/);
    assert.match(await page.textContent('#refusal'), /urn:g/);
  });

  test('downloads in a worker after Stop, and keeps the status and the focus', async () => {
    await page.selectOption('#view', 'turtle');
    await page.evaluate((text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], 'long.nt'));
      document.dispatchEvent(new DragEvent('drop', { dataTransfer }));
      document.querySelector('#stop').click();
    }, lines(20_000));
    await state('Stopped');
    const count = await page.textContent('#count');
    const [text] = await Promise.all([save(), page.waitForEvent('worker')]);
    assert.equal(parse(text).length, 20_000);
    assert.match(await page.textContent('#notice'), /Saved 20,000 statements as long.ttl, from the whole document/);
    assert.deepEqual([await page.textContent('#status'), await page.textContent('#count')], ['Stopped', count]);
    assert.equal(await focused(), 'download');
  });

  test('cancels a download', async () => {
    await page.evaluate(() => ['#download', '#notice button'].forEach((id) => document.querySelector(id).click()));
    assert.match(await page.textContent('#notice'), /cancelled/);
    assert.equal(parse(await save()).length, 15);
  });

  test('says that the syntax is set, when that finds nothing', async () => {
    const rdfXml = await page.inputValue('#text');
    await sample('HTML');
    await page.fill('#text', rdfXml);
    await state('Done');
    assert.match(await page.textContent('#faults'), /The syntax is set to HTML/);
    await sample('Recognise the syntax');
    await state('Done');
    assert.equal(await page.textContent('#count'), '15');
  });

  test('gives back each text that a sample replaced', async () => {
    for (const text of ['# one', '# two']) {
      await page.fill('#text', text);
      await sample('Turtle');
      await sample('HTML');
    }
    for (const text of ['# two', '# one', '# two']) {
      await sample('Back to your text');
      assert.equal(await page.inputValue('#text'), text);
    }
  });

  test('has hints that work its own controls', async () => {
    const cases = [
      ['<urn:a b> <urn:p> 1 .', 'Lenient', 'Done'],
      ['<urn:s> ? .\n<urn:s> <urn:p> 1 .', 'Skip errors', 'Incomplete'],
      ['<!DOCTYPE html><html><p property="urn:p">1', 'Syntax: HTML', 'Done'],
    ];
    for (const [text, control, after] of cases) {
      await page.fill('#text', text);
      await state('Error');
      await sample(control);
      await state(after);
      assert.equal(await page.textContent('#count'), '1');
      await page.uncheck('#lenient');
      await page.uncheck('#skip');
    }
    await page.selectOption('#format', '');
    for (const text of [`<urn:s> <urn:p> ${'('.repeat(10_001)}`, '{"urn:p": {"@value": "a", "@direction": "rtl"}}']) {
      await page.fill('#text', text);
      await settled();
      assert.match(await page.textContent('#faults'), /^[^`]*which the page lacks[^`]*$/);
    }
  });

  test('says so if the WebAssembly does not load', async () => {
    await page.route('**/*.wasm', (route) => route.abort());
    await page.reload();
    await state('Error');
    assert.match(await page.textContent('#faults'), /could not be loaded/);
    problems = problems.filter((problem) => !problem.includes('ERR_FAILED'));
  });

  test('copies what is shown', async () => {
    await page.selectOption('#view', 'turtle');
    await page.click('#copy');
    await page.getByText('Copied 15 statements as Turtle.').waitFor();
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), await page.textContent('#written'));
  });

  test('opens a row that is cut', async () => {
    const literal = `"${'long '.repeat(100)}"`;
    await page.fill('#text', `<urn:s> <urn:p> ${literal} .`);
    await state('Done');
    await page.click('#rows .Literal');
    assert.equal(await page.textContent('#rows .Literal'), literal);
    assert.ok(await page.$eval('#rows .Literal', (cell) => cell.scrollWidth <= cell.clientWidth));
  });

  test('shows the place of an error in a file, in any encoding', async () => {
    const text = `\ufeff${lines(5000).replaceAll('\n', '\r\n')}<urn:😀> ? .`;
    const xml = rdfXml(`\n<ex:é ex:p="é"/>\n<ex:a ex:p="😀"></ex:b>`);
    await open('a.nt', Buffer.from(text));
    await sample('Line 5001, column 9');
    assert.equal(await page.textContent('#excerpt mark'), '?');
    const excerpts = [];
    for (const encoding of ['utf8', 'utf16le']) {
      await open('a.rdf', Buffer.from(`\ufeff${xml}`, encoding));
      await page.getByRole('button', { name: 'Line 3,' }).click();
      await page.waitForSelector('#excerpt');
      excerpts.push(await page.textContent('#excerpt span'));
    }
    assert.match(excerpts[0], /^[</ex:]*b><\/rdf:RDF>$/);
    assert.equal(excerpts[1], excerpts[0]);
  });

  test('steps through a document, and shows what each chunk gives', async () => {
    // Each line has 22 bytes.
    await page.fill('#text', lines(3));
    await page.selectOption('#format', 'ntriples');
    await page.fill('#chunk', '17');
    const steps = [
      'Chunk 1 (bytes 1 to 17) gave 0 statements.',
      'Chunk 2 (bytes 18 to 34) gave 1 statement.',
      'Chunk 3 (bytes 35 to 51) gave 1 statement.',
      'Chunk 4 (bytes 52 to 66) gave 1 statement.',
      'The end of the input gave 0 statements.',
    ];
    for (const [n, words] of steps.entries()) {
      await page.click('#step');
      await page.getByText(words).waitFor();
      assert.equal(await page.textContent('#excerpt mark'), lines(3).slice(n * 17, n * 17 + 17));
      assert.equal(await page.textContent('#status'), n < 4 ? 'Paused' : 'Done');
    }
    assert.deepEqual(await page.locator('td.chunk').allTextContents(), ['2', '3', '4']);
    await page.click('#leave');
    assert.ok(await page.isVisible('#text'));
  });

  test('fits a phone', async () => {
    await page.setViewportSize({ width: 320, height: 640 });
    const overflowing = await page.$$eval('html, section, dl div, label', (all) =>
      all.filter((element) => element.scrollWidth > element.clientWidth).map((element) => element.textContent),
    );
    assert.deepEqual(overflowing, []);
  });

  test('fetches no context', async () => {
    const requests = [];
    page.on('request', (request) => requests.push(request.url()));
    await page.fill('#text', `{"@context": "${url}terms"}`);
    await state('Error');
    assert.match(await page.textContent('#faults'), /terms.*fetches nothing/);
    assert.ok(!requests.includes(`${url}terms`));
  });

  test('points at the line of an error', async () => {
    await page.fill('#text', `${lines(2)}<urn:s> ? .\n`);
    await state('Error');
    await sample('Line 3, column 9');
    assert.equal(await page.$eval('#text', (text) => text.value[text.selectionStart]), '?');
    assert.equal(await page.textContent('#faults pre'), '<urn:s> ? .\n        ^');
    assert.ok(await page.isVisible('#mark'));
    assert.equal(await page.textContent('#count'), '2');
  });

  test('shows the markup in a dropped file as text', async () => {
    await page.evaluate(() => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File(['<urn:s> <urn:p> "<img src=x>" .\n<img src=x>'], '<img src=x>.nt'));
      document.dispatchEvent(new DragEvent('drop', { dataTransfer }));
    });
    await state('Error');
    assert.equal(await page.textContent('#rows .Literal'), '"<img src=x>"');
    assert.match(await page.textContent('#faults pre'), /<img src=x>/);
    assert.equal(await page.locator('img').count(), 0);
  });

  test('draws frames while it parses a large file', async () => {
    const counts = await page.evaluate(async () => {
      document.querySelector('#samples button:last-child').click();
      const seen = new Set();
      while (document.querySelector('#status').textContent === 'Parsing') {
        seen.add(document.querySelector('#count').textContent);
        await new Promise(requestAnimationFrame);
      }
      return seen.size;
    });
    assert.ok(counts > 1, 'no frame showed a partial count');
    assert.equal(await page.textContent('#count'), '1,000,000');
  });

  test('can be stopped', async () => {
    await page.evaluate(() =>
      ['#samples button:last-child', '#stop'].forEach((id) => document.querySelector(id).click()),
    );
    await state('Stopped');
    assert.notEqual(await page.textContent('#count'), '1,000,000');
  });

  test('has a package whose web stream works with no bundler', async () => {
    const seen = await page.evaluate(async () => {
      const { ParserTransformStream } = await import('/dist/browser.js');
      const { body } = new Response('<urn:s> <urn:p> "a", "b" .\n?');
      const values = [];
      try {
        for await (const quad of body.pipeThrough(new ParserTransformStream())) values.push(quad.object.value);
      } catch (error) {
        values.push(error.name);
      }
      return values;
    });
    assert.deepEqual(seen, ['a', 'b', 'ParseError']);
  });

  test('serves nothing but the page and the package', async () => {
    assert.equal((await fetch(`${url}eslint.config.js`)).status, 404);
  });
});
