import { readFileSync } from 'node:fs';
import { describe } from './describe.js';
import { load } from './engine.js';

// With no top-level await, `require` can load the package too.
load(new WebAssembly.Module(readFileSync(new URL('rdfpush.wasm', import.meta.url))));

export const { formats, writableFormats, errorCodes, defaultLimits } = describe();
export * from './common.js';
export { StreamParser } from './node-stream.js';
export { StreamWriter } from './node-writer.js';
export { RdfXmlParser, type RdfXmlParserOptions } from './rdfxml-parser.js';
