import { HushgateError } from '../errors.ts';
import type { Filter } from '../filter/result.ts';

export interface ClientOptions {
  /** The gateway, or several to try in turn. Default: `http://127.0.0.1:7450`. */
  url?: string | readonly string[] | undefined;
  /** A function is called for each connection, and again before its token expires. */
  token: string | (() => string | Promise<string>);
  /** What `moderate` does when no gateway answers in time: reject (the default), allow the text, or ask a local filter. */
  whenUnreachable?: 'reject' | 'allow' | Filter | undefined;
  /** Longest wait for an answer, reconnecting included. Default: 10,000. */
  timeoutMs?: number | undefined;
  /** Most unanswered requests; one more is rejected. Default: 10,000. */
  maxPending?: number | undefined;
  /** Longest pause between two attempts to connect. Default: 5,000. */
  maxBackoffMs?: number | undefined;
  /** A connection that is quiet for this long is pinged. Default: 25,000. */
  heartbeatMs?: number | undefined;
}

export type Settings = ReturnType<typeof readOptions>;

export const MAX_TIMER_MS = 2 ** 31 - 1;

export function readOptions(options: ClientOptions) {
  const {
    url = 'http://127.0.0.1:7450',
    token,
    whenUnreachable = 'reject',
    timeoutMs = 10_000,
    maxPending = 10_000,
    maxBackoffMs = 5000,
    heartbeatMs = 25_000,
    ...unknown
  } = options ?? {};
  const [stray] = Object.keys(typeof options === 'object' ? unknown : {});
  if (stray) throw new HushgateError('bad_request', `createClient has no option "${stray}"`);
  if (typeof token !== 'function' && (typeof token !== 'string' || token === ''))
    throw wrong('token', 'a token from "hushgate token", or a function that gives one');
  if (whenUnreachable !== 'reject' && whenUnreachable !== 'allow' && typeof whenUnreachable?.check !== 'function')
    throw wrong('whenUnreachable', '"reject", "allow" or a filter from createFilter');
  const numbers = { timeoutMs, maxPending, maxBackoffMs, heartbeatMs };
  for (const [name, value] of Object.entries(numbers)) {
    if (!Number.isInteger(value) || value < 1 || value > MAX_TIMER_MS)
      throw wrong(name, `a whole number from 1 to ${MAX_TIMER_MS}`);
  }
  const urls = [url].flat().map(socketUrlOf);
  if (urls.length === 0) throw wrong('url', 'one address or more');
  return { urls, token, whenUnreachable, ...numbers };
}

/** A path is kept, for a gateway behind a proxy's prefix. */
function socketUrlOf(address: string): string {
  const [, secure, rest] = /^(?:http|ws)(s?):\/\/([^\s?#@]+?)(?:\/ws)?\/*$/.exec(address) ?? [];
  try {
    if (rest) return new URL(`ws${secure}://${rest}/ws`).href;
  } catch {}
  throw wrong('url', 'an address such as http://127.0.0.1:7450, with no query or password');
}

const wrong = (option: string, expected: string) =>
  new HushgateError('bad_request', `createClient: "${option}" must be ${expected}`);
