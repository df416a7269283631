import { formats, writableFormats } from '../dist/browser.js';
import { button, byId, find, notify } from './dom.js';
import { cancelDownload, download } from './download.js';
import { goTo, text } from './editor.js';
import { around, showExcerpt } from './excerpt.js';
import { extension, outputFormat, view, writerOptions } from './output.js';
import { parse } from './parse.js';
import { Results, showState } from './results.js';
import { samples } from './samples.js';
import { Stepper } from './stepper.js';
import { share, size, syntaxName } from './words.js';

/** @typedef {{ content: string | File, syntax: string, embedded: boolean, sample?: string }} Document */

const format = find('format', HTMLSelectElement);
/** @param {string} id */
const input = (id) => find(id, HTMLInputElement);

/** @type {File | undefined} what is read in place of the editor's text */
let file;
/** @type {string | undefined} the sample that the editor holds, until it is changed */
let untouched;
/** @type {Document} what the editor held when it was last in view */
let behind;
/** @type {Document[]} the user's own texts that were replaced, the latest last */
const drafts = [];
let running = new AbortController();
let typing = 0;
/** @type {Results | undefined} */
let shown;
/** @type {Stepper | undefined} */
let stepper;

const source = () => file ?? new Blob([text.value]);

/** @returns {import('../dist/browser.js').Options} */
function options() {
  return {
    format: format.value,
    baseIRI: input('base').value || undefined,
    encoding: file ? undefined : 'utf-8',
    lenient: input('lenient').checked,
    skipErrors: input('skip').checked,
    embedded: input('embedded').checked,
    // The download parses again, and must give the same labels.
    blankNodeScope: 0,
  };
}

/** Ends whatever is being done with the document. */
function halt() {
  clearTimeout(typing);
  running.abort();
  running = new AbortController();
  cancelDownload();
  stepper = undefined;
  if (document.activeElement === byId('leave')) byId('step').focus();
  byId('excerpt').hidden = byId('leave').hidden = true;
  byId('gave').textContent = '';
}

/** @param {import('../dist/browser.js').Position} position */
async function pick(position) {
  byId('excerpt').hidden = true;
  if (!file) return goTo(position);
  const { signal } = running;
  try {
    const { before, after } = await around(file, position);
    if (signal.aborted) return;
    const [marked = ''] = after;
    showExcerpt('fault', [before, marked, after.slice(marked.length)]);
    byId('excerpt').focus();
  } catch (error) {
    notify(`The file could not be read again. ${error}`);
  }
}

async function run() {
  halt();
  const { signal } = running;
  const blob = source();
  const results = (shown = new Results(blob, options(), pick));
  if (!results.parser) return;
  if (!file && !text.value) return results.draw('Empty');
  try {
    await parse(blob, results.parser, signal, (quads, read) => {
      results.add(quads, read);
      if (results.stale) results.draw('Parsing');
    });
    results.draw('Done');
  } catch (error) {
    if (signal !== running.signal) return;
    if (signal.aborted) results.draw('Stopped');
    else results.fail(error);
  }
}

function step() {
  if (!input('chunk').reportValidity()) return;
  if (!stepper || stepper.ended) {
    halt();
    const blob = source();
    shown = new Results(blob, options(), pick);
    stepper = new Stepper(blob, shown, running.signal);
    byId('leave').hidden = false;
  }
  cancelDownload();
  stepper.step(input('chunk').valueAsNumber);
}

async function copy() {
  if (!shown) return;
  const { text, offered, written } = shown.written();
  // A download that is under way keeps the notice.
  const report = byId('download').ariaDisabled ? () => undefined : notify;
  try {
    await navigator.clipboard.writeText(text);
    report(`Copied ${share(written, offered)} as ${syntaxName(outputFormat())}.`);
  } catch {
    report('The browser did not let the page copy. Select the text, or download it.');
  }
}

/** @param {string} [name] */
function pressSample(name) {
  for (const each of byId('samples').querySelectorAll('button')) each.ariaPressed = String(each.textContent === name);
}

/** @returns {Document} what the editor holds */
function edited() {
  if (file) return behind;
  return { content: text.value, syntax: format.value, embedded: input('embedded').checked, sample: untouched };
}

/** @param {Document} document */
function show({ content, syntax, embedded, sample }) {
  behind = edited();
  file = content instanceof File ? content : undefined;
  if (typeof content === 'string') [text.value, untouched] = [content, sample];
  byId('editor').hidden = Boolean(file);
  byId('card').hidden = !file;
  byId('file-name').textContent = file?.name ?? '';
  byId('file-size').textContent = `${size(file?.size ?? 0)}, read a piece at a time`;
  byId('back').hidden = drafts.length === 0;
  format.value = syntax;
  input('embedded').checked = embedded;
  pressSample(sample);
  void run();
}

const holdsOwnText = () => !untouched && text.value !== '';

/**
 * @param {string | File} content
 * @param {string} [sample]
 */
function open(content, sample) {
  const name = content instanceof File ? content.name : '';
  if (typeof content === 'string' && holdsOwnText()) drafts.push(edited());
  // A page is never recognised by its content.
  const pageSyntax = sample === 'HTML' || /\.html?$/i.test(name) ? 'html' : '';
  const syntax = /\.xhtml$/i.test(name) ? 'rdfa-xml' : pageSyntax;
  show({ content, syntax, embedded: /\.(svg|xmp)$/i.test(name), sample });
}

function goBack() {
  const draft = drafts.pop();
  if (!draft) return;
  if (holdsOwnText()) drafts.unshift(edited());
  show(draft);
  text.focus();
}

for (const name of formats) format.add(new Option(syntaxName(name), name));
for (const name of writableFormats) view.add(new Option(syntaxName(name), name));
for (const [name, sample] of Object.entries(samples)) byId('samples').append(button(name, () => open(sample(), name)));
for (const id of ['format', 'base', 'lenient', 'skip', 'embedded']) byId(id).addEventListener('change', run);
for (const id of ['view', 'pretty', 'merge']) {
  byId(id).addEventListener('change', () => {
    cancelDownload();
    shown?.show();
  });
}

text.addEventListener('input', () => {
  halt();
  shown = untouched = undefined;
  showState('Parsing');
  pressSample();
  typing = window.setTimeout(run, 150);
});
byId('download').addEventListener('click', () => {
  const name = `${file?.name.replace(/\.[^.]*$/, '') ?? 'statements'}.${extension()}`;
  download({ source: source(), reading: options(), writing: writerOptions() }, name);
});
byId('copy').addEventListener('click', copy);
byId('step').addEventListener('click', step);
byId('leave').addEventListener('click', run);
byId('back').addEventListener('click', goBack);
byId('stop').addEventListener('click', () => running.abort());
byId('close').addEventListener('click', () => {
  show(behind);
  text.focus();
});
byId('open').addEventListener('click', () => input('file').click());
input('file').addEventListener('change', () => {
  const picked = input('file').files?.[0];
  input('file').value = '';
  if (picked) open(picked);
});
document.addEventListener('dragover', (event) => {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  document.body.classList.add('dragging');
});
document.addEventListener('dragleave', () => document.body.classList.remove('dragging'));
document.addEventListener('drop', (event) => {
  document.body.classList.remove('dragging');
  const dropped = event.dataTransfer?.files[0];
  if (!dropped) return;
  event.preventDefault();
  open(dropped);
});

open(samples['RDF/XML'](), 'RDF/XML');
