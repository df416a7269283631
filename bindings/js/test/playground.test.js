import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { after, afterEach, before, beforeEach, describe, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { isomorphic } from 'rdf-isomorphic';
import { chromium } from 'playwright-core';
import { writableFormats } from 'rdfpush';
import { lines, parse } from './support.js';

describe('the playground', () => {
  let server, url, browser, page, problems;
  const state = (name) => page.waitForSelector(`#status[data-state="${name}"]`);
  const sample = (name) => page.getByRole('button', { name, exact: true }).click();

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
    page = await browser.newPage();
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
    assert.match(await page.textContent('#refusal'), /inexpressible.*mergeGraphs/);
    await page.check('#merge');
    assert.equal(await page.textContent('#refusal'), '');
    assert.equal(String(parse(await page.textContent('#written')).length), await page.textContent('#count'));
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
