import type { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';

/**
 * Leads `stream` into `sink`. If it fails, `onError` is told and `sink` is ended, so that nothing is lost.
 * If `sink` closes first, `stream` is destroyed, unless something else still reads it.
 */
export function connect(stream: EventEmitter, sink: Writable, onError: (error: Error) => void): void {
  const fail = (error: Error): void => {
    if (sink.writableEnded) return;
    onError(error);
    (stream as Partial<Readable>).unpipe?.(sink);
    sink.end();
  };
  stream.on('error', fail);
  const source = stream as Readable;
  const write = (chunk: unknown): boolean => sink.write(chunk);
  const end = (): unknown => sink.end();
  const closed = (): void => {
    if (source.readableEnded === false) fail(source.errored ?? new Error('the input was closed before its end'));
  };
  if (!('pipe' in stream)) {
    stream.on('data', write).on('end', end);
  } else if ((source.destroyed || source.errored) && source.readableEnded === false) {
    // Its events may be over.
    closed();
  } else {
    source.on('close', closed).pipe(sink);
  }
  sink.on('close', () => {
    stream.off('data', write).off('end', end);
    (stream as Partial<Readable>).unpipe?.(sink);
    if (!source.readableEnded && stream.listenerCount('data') === 0) (stream as Partial<Readable>).destroy?.();
  });
}
