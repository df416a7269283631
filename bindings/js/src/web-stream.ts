import type * as RDF from '@rdfjs/types';
import { bytesOf, Core, type Steps } from './core.js';
import type { Chunk, StreamOptions } from './options.js';
import { nextTurn } from './turn.js';

/** A WHATWG stream from chunks to quads. An error comes after the quads before it were read. */
export class ParserTransformStream extends TransformStream<Chunk, RDF.Quad> {
  // A TransformStream that fails drops its queue, and cannot tell when that is empty. So the
  // base class only passes chunks on, and a readable side of our own parses them on demand.
  constructor(options: StreamOptions = {}) {
    const core = new Core(options, 'stream');
    super({
      transform(chunk, controller) {
        // The writer may reuse its buffer before all of it is parsed.
        const own = typeof chunk === 'string' ? chunk : bytesOf(chunk).slice();
        (controller as TransformStreamDefaultController<unknown>).enqueue(own);
      },
    });
    const chunks = (this.readable as ReadableStream<unknown> as ReadableStream<Chunk>).getReader();
    let steps: Steps | undefined;
    let ended = false;
    let stopped = false;

    // An abort ends the parse at once, unless a chunk that came before it is still being read.
    const aborted = new Promise<never>((_, reject) => chunks.closed.catch(reject));
    aborted.catch((reason) => !steps && core.close(reason));

    const stop = (reason: unknown): Promise<void> => {
      stopped = true;
      core.close();
      // This fails only if the writable side has failed, which it has reported itself.
      return chunks.cancel(reason).catch(() => undefined);
    };

    const pull = async (controller: ReadableStreamDefaultController<RDF.Quad>): Promise<void> => {
      try {
        while (!stopped) {
          const step = steps?.next();
          if (step && !step.done) {
            if (Array.isArray(step.value)) return step.value.forEach((quad) => controller.enqueue(quad));
            await (step.value === 'turn' ? nextTurn() : Promise.race([step.value, aborted]));
            continue;
          }
          steps = undefined;
          if (ended) return controller.close();
          const chunk = await chunks.read();
          ended = chunk.done;
          steps = chunk.done ? core.finish() : core.feed(chunk.value);
        }
      } catch (error) {
        void stop(error);
        throw error;
      }
    };

    Object.defineProperty(this, 'readable', {
      value: new ReadableStream({ pull, cancel: stop }, { highWaterMark: 0 }),
    });
  }
}
