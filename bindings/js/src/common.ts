// What every host exports.
export { positionOf } from './batch.js';
export { ParseError, WriteError, type Position, type Severity } from './error.js';
export type {
  CanonicalOptions,
  Chunk,
  ContextDocument,
  ContextLoader,
  Limits,
  Options,
  StreamOptions,
  WriterOptions,
} from './options.js';
export { Parser } from './parser.js';
export { dataFactory } from './terms.js';
export { ParserTransformStream } from './web-stream.js';
export { WriterTransformStream } from './web-writer.js';
export { canonicalize, serialize, Writer } from './writer.js';
