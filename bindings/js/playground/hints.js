// The package's hints name its options. Here each becomes a button that works the page's own control.
import { button, byId, make } from './dom.js';
import { syntaxName } from './words.js';

/** @type {Map<string, string>} The id of the control for each option but `format`. */
const CONTROLS = new Map([
  ['baseIRI', 'base'],
  ['lenient', 'lenient'],
  ['skipErrors', 'skip'],
  ['embedded', 'embedded'],
  ['pretty', 'pretty'],
  ['mergeGraphs', 'merge'],
]);
const OPTION = /`(\w+)(?:\(\)|: '([^']*)')?`/g;

/**
 * @param {string} id of the control
 * @param {string} [value] to choose in a menu
 * @param {string} [label]
 */
export function controlButton(id, value, label) {
  const control = byId(id);
  const name = control.closest('label')?.querySelector('span')?.textContent ?? id;
  return button(label ?? (value ? `${name}: ${syntaxName(value)}` : name), () => {
    control.focus();
    if (!(control instanceof HTMLSelectElement)) return control.click();
    if (value === undefined) return;
    control.value = value;
    control.dispatchEvent(new Event('change'));
  });
}

/**
 * A fault's code and hint. A way past the fault is left out if the page lacks a control for it.
 * @param {{ code: string, hint?: string }} fault
 * @param {'format' | 'view'} menu the one that stands for `format`
 */
export function advice({ code, hint = '' }, menu) {
  /** @param {string} option */
  const controlOf = (option) => (option === 'format' ? menu : CONTROLS.get(option));
  const usable = hint
    .split(/(?=; |, or )/)
    .filter((way) => [...way.matchAll(OPTION)].every(([, option]) => controlOf(option)))
    .join('')
    .replace(/^(; |, or )/, '');
  const line = make('small', '', code, hint && ' · ');
  if (hint && !usable) line.append('the command and the libraries have an option for this, which the page lacks');
  let end = 0;
  for (const { 0: whole, 1: option, 2: value, index } of usable.matchAll(OPTION)) {
    line.append(usable.slice(end, index), controlButton(controlOf(option) ?? '', value));
    end = index + whole.length;
  }
  line.append(usable.slice(end));
  return line;
}
