// Parts of a document of any size, as text.
import { byId, make } from './dom.js';

/** How much is shown on each side of a place. */
const MARGIN = 2000;

/**
 * A file's encoding, by its byte order mark or its declaration. The editor's text is always UTF-8.
 * @param {Blob} source
 */
async function encodingOf(source) {
  if (!(source instanceof File)) return 'utf-8';
  const head = String.fromCharCode(...new Uint8Array(await source.slice(0, 1024).arrayBuffer()));
  if (head.startsWith('\xff\xfe')) return 'utf-16le';
  if (head.startsWith('\xfe\xff')) return 'utf-16be';
  const declared = /(?:^<\?xml[^>]*encoding|<meta[^>]*charset)=["']?([\w-]+)/i.exec(head)?.[1];
  try {
    return new TextDecoder(declared).encoding;
  } catch {
    return 'utf-8';
  }
}

/**
 * The text before and after a place. It counts lines, since a position's byte fits only a file in UTF-8.
 * @param {Blob} source
 * @param {import('../dist/browser.js').Position} position
 */
export async function around(source, position) {
  const decoder = new TextDecoderStream(await encodingOf(source));
  const reader = source.stream().pipeThrough(decoder).getReader();
  let [before, after] = ['', ''];
  let [line, column, previous] = [1, 1, ''];
  const isBefore = () => line < position.line || (line === position.line && column < position.column);
  while (after.length < MARGIN) {
    const { value } = await reader.read();
    if (value === undefined) break;
    let offset = 0;
    for (const character of value) {
      const endsCrLf = character === '\n' && previous === '\r';
      if (!isBefore() && !endsCrLf) break;
      if (character !== '\r' && character !== '\n') column++;
      else if (!endsCrLf) [line, column] = [line + 1, 1];
      previous = character;
      offset += character.length;
    }
    before = (before + value.slice(0, offset)).slice(-MARGIN);
    after += value.slice(offset, offset + MARGIN);
  }
  await reader.cancel();
  return { before, after };
}

/**
 * The text before, in and after a range of bytes. A character belongs to the part that ends it.
 * @param {Blob} source
 * @param {number} start
 * @param {number} end
 */
export async function aroundBytes(source, start, end) {
  const decoder = new TextDecoder(await encodingOf(source));
  // An even start keeps UTF-16 in step.
  const cuts = [Math.max(0, start - (start % 2) - MARGIN), start, end, end + MARGIN];
  const parts = await Promise.all([0, 1, 2].map((n) => source.slice(cuts[n], cuts[n + 1]).arrayBuffer()));
  return parts.map((part) => decoder.decode(part, { stream: true }));
}

/**
 * Shows a part of the document, with a mark in view.
 * @param {'fault' | 'chunk'} kind
 * @param {string[]} parts the text before, in and after the mark
 */
export function showExcerpt(kind, [before, marked, after]) {
  const pane = byId('excerpt');
  const mark = make('mark', '', marked);
  pane.replaceChildren(before, mark, make('span', '', after));
  pane.className = kind;
  pane.hidden = false;
  pane.scrollTop = mark.offsetTop - pane.clientHeight / 2;
}
