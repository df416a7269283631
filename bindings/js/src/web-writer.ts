import type * as RDF from '@rdfjs/types';
import type { WriterOptions } from './options.js';
import { WriterFeed } from './writer-feed.js';

/** A WHATWG stream from quads to strings. An error comes after the text before it was read. */
export class WriterTransformStream extends TransformStream<RDF.BaseQuad, string> {
  readonly #feed: WriterFeed;

  // A TransformStream that fails drops its queue. So the base class only signals that there is
  // news, and a readable side of our own takes the text.
  constructor(options: WriterOptions = {}) {
    let signal: () => void;
    const feed = new WriterFeed(options, () => signal());
    super({
      start(controller) {
        // After an abort there is no queue, and nothing to signal.
        signal = () => void (controller.desiredSize !== null && controller.enqueue(''));
      },
      transform(quad) {
        feed.add(quad);
        if (feed.pieces.length > 0 || feed.failure) signal();
      },
      flush: () => feed.end(),
    });
    this.#feed = feed;
    const signals = this.readable.getReader();
    const abort = (error: unknown): void => feed.end({ error });
    signals.closed.catch(abort);

    const stop = (reason: unknown): Promise<void> => {
      signal = () => undefined;
      feed.close();
      // This fails only if the writable side has failed, which it has reported itself.
      return signals.cancel(reason).catch(() => undefined);
    };

    const pull = async (controller: ReadableStreamDefaultController<string>): Promise<void> => {
      while (feed.pieces.length === 0 && !feed.ended) await signals.read().catch(abort);
      if (feed.pieces.length > 0) return controller.enqueue(feed.pieces.shift());
      if (!feed.failure) return controller.close();
      void stop(feed.failure.error);
      throw feed.failure.error;
    };

    Object.defineProperty(this, 'readable', {
      value: new ReadableStream({ pull, cancel: stop }, { highWaterMark: 0 }),
    });
  }

  /** Offers a prefix, as `onPrefix` gives it. It is left out unless the syntax can declare it at this point. */
  prefix(name: string, iri: string | RDF.NamedNode): void {
    this.#feed.prefix(name, iri);
  }
}
