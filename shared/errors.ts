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

export type ErrorCode = keyof typeof ERROR_STATUS;

/** A fault that its reader can act on. Clients get its code and message; the command prints it as one line. */
export class HushgateError extends Error {
  override name = 'HushgateError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** For a `catch`: names where a fault that its reader can act on was found. */
export const foundIn =
  (place: string) =>
  (error: unknown): never => {
    throw error instanceof HushgateError ? new HushgateError(error.code, `${place}: ${error.message}`) : error;
  };

/** What to tell a sender whose request failed for any reason. When in doubt, it should try again. */
export function asRefusal(error: unknown): HushgateError {
  if (error instanceof HushgateError) return error;
  return new HushgateError('unavailable', 'the request could not be carried out; try again', { cause: error });
}
