import { signal } from '@preact/signals';
import type { ErrorCode } from '../../../shared/errors.ts';
import { type Query, withQuery } from '../state/route.ts';
import { session, signOut } from './session.ts';

const READ_TIMEOUT_MS = 15_000;
const WRITE_TIMEOUT_MS = 600_000;

export type FaultCode = ErrorCode | 'offline';

/** The error of a failed request. Its message comes from the gateway, and is in English. */
export class Fault extends Error {
  readonly code: FaultCode;

  constructor(code: FaultCode, message = '') {
    super(message);
    this.code = code;
  }
}

export const asFault = (error: unknown): Fault => (error instanceof Fault ? error : new Fault('internal', `${error}`));

/** Tells whether the last request reached the gateway. */
export const online = signal(true);

export interface RequestOptions {
  query?: Query;
  /** A `Blob` is sent as it is, and anything else as JSON. */
  body?: object;
  headers?: Record<string, string>;
  signal?: AbortSignal;
  timeoutMs?: number;
  /** Lets the request finish after the page has closed. */
  keepalive?: boolean;
  /** Defaults to the token of the current session. */
  token?: string;
}

type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/**
 * Sends a request to `/v1/` followed by `path`. The address is relative to the page, so a proxy may serve the gateway
 * under a prefix.
 */
export async function send(method: Method, path: string, options: RequestOptions = {}): Promise<Response> {
  const { query, body, signal, keepalive, token = session.value?.token } = options;
  const timeout = AbortSignal.timeout(options.timeoutMs ?? (method === 'GET' ? READ_TIMEOUT_MS : WRITE_TIMEOUT_MS));
  const isBytes = body instanceof Blob;
  const response = await fetch(withQuery(`v1/${path}`, query), {
    method,
    headers: {
      authorization: `Bearer ${token}`,
      ...(body && { 'content-type': isBytes ? 'application/octet-stream' : 'application/json' }),
      ...options.headers,
    },
    body: isBytes ? body : JSON.stringify(body),
    signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
    cache: 'no-store',
    keepalive,
  }).catch(() => undefined);
  signal?.throwIfAborted();

  const fault = response?.ok ? undefined : await faultOf(response);
  online.value = fault?.code !== 'offline';
  if (fault?.code === 'unauthorized' && token === session.value?.token) {
    signOut(fault.message.includes('expired') ? 'expired' : 'refused');
  }
  if (fault) throw fault;
  return response as Response;
}

async function faultOf(response: Response | undefined): Promise<Fault> {
  if (!response) return new Fault('offline');
  const { error } = (await response.json().catch(() => undefined)) ?? {};
  if (error?.code) return new Fault(error.code, error.message);
  // An answer with no error code comes from a proxy in front of the gateway.
  return new Fault(response.status >= 502 ? 'offline' : 'internal', `HTTP ${response.status}`);
}

/** Sends a request and returns the JSON of its answer, or `undefined` if the status is 204. */
export async function request<T = undefined>(method: Method, path: string, options?: RequestOptions): Promise<T> {
  const response = await send(method, path, options);
  return response.status === 204 ? (undefined as T) : response.json();
}

/**
 * Saves an answer as a file and returns its headers. A plain link cannot do this, because a token never goes in a URL.
 */
export async function download(path: string, query: Query, fileName: string): Promise<Headers> {
  const response = await send('GET', path, { query, timeoutMs: WRITE_TIMEOUT_MS });
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return response.headers;
}
