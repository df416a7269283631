import type * as RDF from '@rdfjs/types';

/** A place in the input. */
export interface Position {
  /** From 0. For strings and other converted input, it counts in UTF-8. */
  readonly byte: number;
  /** From 1. */
  readonly line: number;
  /** In code points, from 1. */
  readonly column: number;
}

/** What a fault did to the parse: it was read on, a part was dropped, or it ended. Later versions may add more. */
export type Severity = 'warning' | 'skipped' | 'fatal';

/** A fault in the input. Fatal ones are thrown, and the others go to `onDiagnostic`. */
export class ParseError extends Error {
  override readonly name = 'ParseError';
  /** The kind of fault: one of `errorCodes`. */
  readonly code: string;
  readonly severity: Severity;
  readonly position: Position;
  /** The cause alone; `message` adds the position, the code and the hint. */
  readonly reason: string;
  /** What would get past the fault. */
  readonly hint: string | undefined;
  /** The error's name in the syntax's own spec, such as JSON-LD's `invalid IRI mapping`. */
  readonly specCode: string | undefined;

  constructor({
    code,
    severity,
    position,
    reason,
    hint,
    specCode,
    cause,
  }: Pick<ParseError, 'code' | 'severity' | 'position' | 'reason'> & {
    hint?: string;
    specCode?: string;
    cause?: unknown;
  }) {
    const level = severity === 'warning' ? 'warning' : 'error';
    super(
      `${position.line}:${position.column}: ${level}[${code}]: ${reason}${hint ? ` (${hint})` : ''}`,
      cause === undefined ? {} : { cause },
    );
    this.code = code;
    this.severity = severity;
    this.position = position;
    this.reason = reason;
    this.hint = hint;
    this.specCode = specCode;
  }
}

/** Why a quad cannot be written. A writer's `onDiagnostic` gets one as a warning. */
export class WriteError extends Error {
  override readonly name = 'WriteError';
  /** The kind of fault: one of `errorCodes`. */
  readonly code: string;
  /** The cause alone; `message` adds the code and the hint. */
  readonly reason: string;
  /** What would get past the fault. */
  readonly hint: string | undefined;
  /** The quad that was refused, if the fault is about one. */
  readonly quad: RDF.BaseQuad | undefined;

  constructor(
    { code, reason, hint, quad }: { code: string; reason: string; hint?: string; quad?: RDF.BaseQuad },
    level: 'error' | 'warning' = 'error',
  ) {
    super(`${level}[${code}]: ${reason}${hint ? ` (${hint})` : ''}`);
    this.code = code;
    this.reason = reason;
    this.hint = hint;
    this.quad = quad;
  }
}
