import { StreamParser } from './node-stream.js';
import type { Options } from './options.js';

/** The options of rdfxml-streaming-parser, beside our own. */
export interface RdfXmlParserOptions extends Omit<Options, 'format'> {
  /** The opposite of `checkUniqueIds`. */
  allowDuplicateRdfIds?: boolean;
  /** The same as `checkIris`. */
  validateUri?: boolean;
  /** validate-iri's `None` turns `checkIris` off; the others leave it on. */
  iriValidationStrategy?: number | string;
  /** No effect: XML must always be well-formed. */
  strict?: boolean;
  /** No effect: errors always have a position. */
  trackPosition?: boolean;
  /** No effect. */
  parseUnsupportedVersions?: boolean;
  /** No effect. */
  version?: string;
  /** No effect: an XML literal always declares the namespaces that it uses. */
  includeXmlNamespacesInLiterals?: boolean;
}

/** validate-iri's `None`, and the number that is accepted for it too. */
const NO_IRI_VALIDATION: unknown[] = ['none', 2];
const WITHOUT_EFFECT = [
  'strict',
  'trackPosition',
  'parseUnsupportedVersions',
  'version',
  'includeXmlNamespacesInLiterals',
] as const;

/** Stands in for the class of the same name in rdfxml-streaming-parser. */
export class RdfXmlParser extends StreamParser {
  constructor(options: RdfXmlParserOptions = {}) {
    const { allowDuplicateRdfIds, validateUri, iriValidationStrategy, baseIRI, ...rest } = options;
    for (const name of WITHOUT_EFFECT) delete rest[name];
    super({
      checkUniqueIds: !allowDuplicateRdfIds,
      checkIris: validateUri !== false && !NO_IRI_VALIDATION.includes(iriValidationStrategy),
      ...rest,
      baseIRI: baseIRI || undefined,
      format: 'rdfxml',
    });
  }
}
