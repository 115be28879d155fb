import { HushgateError } from '../errors.ts';
import type { Filter } from '../filter/result.ts';

/** The options of `createClient`. */
export interface ClientOptions {
  /** The gateway's address, or several addresses to try in turn. The default is `http://127.0.0.1:7450`. */
  url?: string | readonly string[] | undefined;
  /**
   * A token, or a function that returns one. The function is called for each connection, and again before the token
   * expires.
   */
  token: string | (() => string | Promise<string>);
  /**
   * Says what `moderate` does when no gateway answers in time: reject (the default), allow the text, or ask a local
   * filter.
   */
  whenUnreachable?: 'reject' | 'allow' | Filter | undefined;
  /** The longest wait for an answer, including any time spent reconnecting. The default is 10,000. */
  timeoutMs?: number | undefined;
  /** The most requests that may be unanswered at once. Further requests are rejected. The default is 10,000. */
  maxPending?: number | undefined;
  /** The longest pause between two attempts to connect. The default is 5,000. */
  maxBackoffMs?: number | undefined;
  /** The client pings a connection that has been quiet for this long. The default is 25,000. */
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

/**
 * Turns a gateway's address into its WebSocket URL. Any path is kept, because the gateway may be behind a proxy's
 * prefix.
 */
function socketUrlOf(address: string): string {
  const [, secure, rest] = /^(?:http|ws)(s?):\/\/([^\s?#@]+?)(?:\/ws)?\/*$/.exec(address) ?? [];
  try {
    if (rest) return new URL(`ws${secure}://${rest}/ws`).href;
  } catch {}
  throw wrong('url', 'an address such as http://127.0.0.1:7450, with no query or password');
}

const wrong = (option: string, expected: string) =>
  new HushgateError('bad_request', `createClient: "${option}" must be ${expected}`);
