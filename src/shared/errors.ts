import * as z from 'zod';
import { describeError, isLoadError } from './describe-error';

export const ERROR_CODES = [
  'STORAGE_NOT_FOUND',
  'STORAGE_CORRUPTION',
  'STORAGE_PERMISSION',
  'STORAGE_FULL',
  'STORAGE_LOCKED',
  'FORMAT_TOO_NEW',
  'INVALID_MEMORY_ID',
  'INVALID_RELATION_TYPE',
  'VALIDATION_FAILED',
  'MEMORY_NOT_FOUND',
  'RELATION_NOT_FOUND',
  'DUPLICATE_RELATION',
  'RATE_LIMITED',
  'INVALID_INPUT',
  'LIMIT_EXCEEDED',
  'UNAUTHORIZED',
  'FORBIDDEN',
  'SYNC_NOT_CONNECTED',
  'SYNC_OFFLINE',
  'SYNC_TOKEN_REFUSED',
  'SYNC_READ_ONLY',
  'SYNC_QUOTA',
  'SYNC_FAILED',
  'SYNC_KEY_NEEDED',
  'SYNC_TAMPERED',
  'SYNC_MOVED',
  'INTERNAL_ERROR',
  'SERVICE_UNAVAILABLE',
  'CANCELLED',
] as const;
export type ErrorCode = (typeof ERROR_CODES)[number];

export const failureSchema = z.object({
  code: z.enum(ERROR_CODES),
  message: z.string(),
  remediation: z.string(),
  context: z.record(z.string(), z.union([z.string(), z.number()])).optional(),
});
export type Failure = z.infer<typeof failureSchema>;

/** A failure crosses threads, IPC and HTTP as a value: a thrown error would keep only its message. */
export type Outcome<Value> = { ok: true; value: Value } | { ok: false; error: Failure };

export class LociError extends Error {
  readonly code: ErrorCode;
  readonly remediation: string;
  readonly context: Failure['context'];

  constructor(failure: Failure, options?: ErrorOptions) {
    super(failure.message, options);
    this.name = 'LociError';
    this.code = failure.code;
    this.remediation = failure.remediation;
    this.context = failure.context;
  }
}

export function toFailure(error: unknown): Failure {
  if (error instanceof LociError) {
    const { code, message, remediation, context } = error;
    return { code, message, remediation, ...(context && { context }) };
  }
  if (isLoadError(error)) {
    return {
      code: 'SERVICE_UNAVAILABLE',
      message: `A part of Loci cannot be loaded (${describeError(error)}).`,
      remediation:
        'If Loci was updated meanwhile, restart it or your AI client. Otherwise install it again. On Windows, a Loci from npm also needs the Microsoft Visual C++ Redistributable.',
    };
  }
  return {
    code: 'INTERNAL_ERROR',
    message: `Loci met an unexpected error (${describeError(error)}).`,
    remediation:
      'Try again. If it repeats, run `loci check`, and report it with the output of LOCI_LOG=debug.',
  };
}

export async function toOutcome<Value>(work: () => Promise<Value>): Promise<Outcome<Value>> {
  try {
    return { ok: true, value: await work() };
  } catch (error) {
    return { ok: false, error: toFailure(error) };
  }
}

export function fromOutcome<Value>(outcome: Outcome<Value>): Value {
  if (!outcome.ok) throw new LociError(outcome.error);
  return outcome.value;
}
