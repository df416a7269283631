import { formats, ParseError, Parser, writableFormats } from '../dist/browser.js';
import { byId, find, make } from './dom.js';
import { goTo, mark, text } from './editor.js';
import { extension, newWriter, showRefusal, view } from './output.js';
import { parse } from './parse.js';
import { Results, showState, size, SYNTAX_NAMES } from './results.js';
import { samples } from './samples.js';

const format = find('format', HTMLSelectElement);
const download = find('download', HTMLButtonElement);
/** @param {string} id */
const input = (id) => find(id, HTMLInputElement);

/** @type {File | undefined} what is read in place of the editor's text */
let file;
let running = new AbortController();
let typing = 0;
/** @type {Results | undefined} */
let shown;

function restart() {
  clearTimeout(typing);
  running.abort();
  running = new AbortController();
  download.disabled = true;
  return running.signal;
}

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

async function run() {
  const signal = restart();
  const blob = source();
  const results = new Results(blob, (position) => file || goTo(position));
  shown = results;
  mark(0);
  if (!file && !text.value) return showState('Empty');
  showState('Parsing');
  /** @type {Parser | undefined} */
  let parser;
  let read = 0;
  let state = 'Done';
  try {
    parser = new Parser({
      ...options(),
      onPrefix: (prefix, iri) => results.prefix(prefix, iri),
      onDiagnostic: (fault) => results.fault(fault),
    });
    await parse(blob, parser, signal, (quads, bytes) => {
      results.add(quads);
      read = bytes;
      if (results.stale) results.draw(read, parser?.format);
    });
  } catch (error) {
    if (signal !== running.signal) return;
    state = signal.aborted ? 'Stopped' : 'Error';
    // A fault in the options has no place in the document.
    if (!signal.aborted) results.fault(!parser && error instanceof ParseError ? error.reason : error);
    if (parser && error instanceof ParseError) mark(error.position.line);
  }
  results.draw(read, parser?.format);
  showState(state);
  download.disabled = results.count === 0;
}

/** Parses again rather than keep every statement of a large file in memory. */
async function save() {
  const signal = restart();
  const name = `${file?.name.replace(/\.[^.]*$/, '') ?? 'statements'}.${extension()}`;
  /** @type {Blob[]} */
  const parts = [];
  const writer = newWriter();
  let state = 'Done';
  showState('Writing');
  try {
    const parser = new Parser({ ...options(), onPrefix: (prefix, iri) => writer.prefix(prefix, iri) });
    await parse(source(), parser, signal, (quads) => {
      writer.write(quads);
      parts.push(new Blob([writer.text()]));
    }).catch((error) => {
      // The statements before a fault in the document are worth saving, and the fault is on show.
      if (!(error instanceof ParseError)) throw error;
      state = 'Error';
    });
    writer.finish();
    parts.push(new Blob([writer.text()]));
  } catch (error) {
    if (signal !== running.signal) return;
    if (!signal.aborted) showRefusal(error);
    download.disabled = false;
    return showState(signal.aborted ? 'Stopped' : 'Error');
  }
  const href = URL.createObjectURL(new Blob(parts, { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  download.disabled = false;
  showState(state);
}

/** @param {string} [name] */
function pressSample(name) {
  for (const button of byId('samples').querySelectorAll('button'))
    button.ariaPressed = String(button.textContent === name);
}

/**
 * @param {string | File} content
 * @param {string} [sample]
 */
function open(content, sample) {
  file = content instanceof File ? content : undefined;
  if (typeof content === 'string') text.value = content;
  byId('editor').hidden = Boolean(file);
  byId('card').hidden = !file;
  byId('file-name').textContent = file?.name ?? '';
  byId('file-size').textContent = `${size(file?.size ?? 0)}, read a piece at a time`;
  // A page is never recognised by its content.
  format.value = sample === 'HTML' || /\.html?$/i.test(file?.name ?? '') ? 'html' : '';
  if (/\.xhtml$/i.test(file?.name ?? '')) format.value = 'rdfa-xml';
  input('embedded').checked = /\.(svg|xmp)$/i.test(file?.name ?? '');
  pressSample(sample);
  void run();
}

for (const name of formats) format.add(new Option(SYNTAX_NAMES[name] ?? name, name));
for (const name of writableFormats) view.add(new Option(SYNTAX_NAMES[name] ?? name, name));
for (const [name, sample] of Object.entries(samples)) {
  byId('samples')
    .appendChild(make('button', '', name))
    .addEventListener('click', () => open(sample(), name));
}
for (const id of ['format', 'base', 'lenient', 'skip', 'embedded']) byId(id).addEventListener('change', run);
for (const id of ['view', 'pretty', 'merge']) byId(id).addEventListener('change', () => shown?.show());

text.addEventListener('input', () => {
  restart();
  showState('Parsing');
  pressSample();
  typing = window.setTimeout(run, 150);
});
download.addEventListener('click', save);
byId('stop').addEventListener('click', () => running.abort());
byId('close').addEventListener('click', () => open(text.value));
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
