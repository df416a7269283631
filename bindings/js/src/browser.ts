import { describe } from './describe.js';
import { load } from './engine.js';

const response = await fetch(new URL('./rdfpush.wasm', import.meta.url));
if (!response.ok) throw new Error(`cannot load ${response.url}: HTTP status ${response.status}`);
// `compileStreaming` would fail on a server that does not know the media type.
load(await WebAssembly.compile(await response.arrayBuffer()));

export const { formats, writableFormats, errorCodes, defaultLimits } = describe();
export * from './common.js';
