// Saves the whole document, whatever part of it is on show.
import { button, byId, make, notify } from './dom.js';
import { showRefusals } from './output.js';
import { number, share } from './words.js';

/** @type {Worker | undefined} */
let worker;

/** @param {string} message */
function end(message) {
  worker?.terminate();
  worker = undefined;
  if (byId('notice').contains(document.activeElement)) byId('download').focus();
  byId('download').ariaDisabled = null;
  notify(message);
}

/** Ends any download, and clears the word on an earlier one. */
export const cancelDownload = () => end(worker ? 'The download was cancelled.' : '');

/**
 * @param {import('./convert.js').Outcome} outcome
 * @param {string} name
 */
function save({ blob, offered, written, refusals, faultLine }, name) {
  showRefusals(refusals);
  if (!blob || written === 0) return end('Nothing was saved, because no statement was written.');
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  const extent = faultLine ? `the document up to its fault in line ${number(faultLine)}` : 'the whole document';
  end(`Saved ${share(written, offered)} as ${name}, from ${extent}.`);
}

/**
 * @param {import('./convert.js').Job} job
 * @param {string} name of the file
 */
export function download(job, name) {
  if (worker) return;
  // A button that is really disabled would lose the focus.
  byId('download').ariaDisabled = 'true';
  const progress = Object.assign(make('progress', ''), { max: job.source.size, ariaLabel: 'Download' });
  notify(`Writing ${name}…`, progress, button('Cancel', cancelDownload));
  const own = (worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' }));
  own.addEventListener('message', ({ data }) => {
    if (worker !== own) return;
    if (typeof data !== 'number') return save(data, name);
    // How long the writer takes after the last byte is not known.
    if (data < job.source.size) progress.setAttribute('value', String(data));
    else progress.removeAttribute('value');
  });
  own.addEventListener('error', (event) => {
    event.preventDefault();
    end(`Nothing was saved, because the writer could not be loaded. ${event.message ?? ''}`);
  });
  own.postMessage(job);
}
