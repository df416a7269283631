import type { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';

/** Leads `stream` into `sink`. If it fails, `onError` is told and `sink` is ended, so that nothing is lost. */
export function connect(stream: EventEmitter, sink: Writable, onError: (error: Error) => void): void {
  const fail = (error: Error): void => {
    if (sink.writableEnded) return;
    onError(error);
    (stream as Partial<Readable>).unpipe?.(sink);
    sink.end();
  };
  stream.on('error', fail);
  if ('pipe' in stream) {
    const source = stream as Readable;
    source.on('close', () => source.readableEnded === false && fail(new Error('the input was closed before its end')));
    source.pipe(sink);
  } else {
    stream.on('data', (chunk) => sink.write(chunk)).on('end', () => sink.end());
  }
}
