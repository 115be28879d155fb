/** Every error code that a client can receive, with its HTTP status. */
export const ERROR_STATUS = {
  bad_request: 400,
  unauthorized: 401,
  forbidden: 403,
  muted: 403,
  not_found: 404,
  conflict: 409,
  precondition_failed: 412,
  too_large: 413,
  rate_limited: 429,
  internal: 500,
  unavailable: 503,
} as const;

/** The stable code of an error, such as `muted` or `too_large`. */
export type ErrorCode = keyof typeof ERROR_STATUS;

/** The fields that a `muted` error has beside its code and message. */
export interface SanctionDetails {
  /** When the sanction ends, in milliseconds since 1970. */
  until: number;
  /** Whether the user is muted or banned. */
  kind: 'mute' | 'ban';
  /** The reason that was given for the sanction. It is empty if none was given. */
  reason: string;
}

/** An error that its reader can act on. Clients receive its code and message, and the command prints it as one line. */
export class HushgateError extends Error {
  override name = 'HushgateError';
  /** Says what kind of error this is. Programs should test the code, because messages may be reworded. */
  readonly code: ErrorCode;
  /** A `muted` error says here which sanction caused it. */
  readonly details: SanctionDetails | undefined;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions & { details?: SanctionDetails | undefined }) {
    super(message, options);
    this.code = code;
    this.details = options?.details;
  }
}

/** Returns the fields of an error that a client receives, in a frame or over HTTP. */
export const errorFields = ({ code, message, details }: HushgateError) => ({ code, message, ...details });

/** Returns the message of any thrown value. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Returns a `catch` handler that puts `place` in front of the message of a `HushgateError`, and throws it again. */
export const foundIn =
  (place: string) =>
  (error: unknown): never => {
    throw error instanceof HushgateError ? new HushgateError(error.code, `${place}: ${error.message}`) : error;
  };

/**
 * Turns any thrown value into an error for the sender. An unexpected error becomes `unavailable`, so the sender tries
 * again.
 */
export function asRefusal(error: unknown): HushgateError {
  if (error instanceof HushgateError) return error;
  return new HushgateError('unavailable', 'the request could not be carried out; try again', { cause: error });
}
