import { Batch } from './batch.js';
import { engine } from './engine.js';
import type { Limits } from './options.js';

/** The names that the library itself lists. */
export function describe(): {
  formats: readonly string[];
  writableFormats: readonly string[];
  errorCodes: readonly string[];
  defaultLimits: Readonly<Required<Limits>>;
} {
  const [formats, errorCodes, limits, writableFormats] = new Batch(engine().call('describe'))
    .read()
    .values.map((list) => list.split(' '));
  const pairs = limits.map((limit) => limit.split('=')).map(([name, value]) => [name, Number(value)]);
  return { formats, writableFormats, errorCodes, defaultLimits: Object.fromEntries(pairs) };
}
