import { userInfo } from 'node:os';
import { type Command, Option } from 'commander';
import { ERROR_STATUS, type ErrorCode, HushgateError, messageOf } from '../../shared/errors.ts';
import { type Config, loadConfig } from '../../shared/settings/config.ts';
import { withSettings } from './options.ts';

export interface ApiOptions {
  url?: string;
  token?: string;
  dataDir?: string;
}

export interface ApiRequest {
  /** Entries that are `undefined` are left out. */
  query?: Record<string, string | number | boolean | undefined>;
  headers?: Record<string, string>;
  json?: unknown;
  body?: RequestInit['body'];
}

/** Calls a gateway's HTTP API. An answer other than 2xx is thrown as a `HushgateError`. */
export interface Api {
  readonly url: string;
  fetch(method: string, path: string, request?: ApiRequest): Promise<Response>;
  /** Returns the answer's JSON, or `undefined` for a 204. */
  json<Answer>(method: string, path: string, request?: ApiRequest): Promise<Answer>;
}

export function withApiOptions(command: Command): Command {
  command
    .addOption(
      new Option('--url <url>', "the gateway's address; by default, the one on this machine").env('HUSHGATE_URL'),
    )
    .addOption(
      new Option('--token <token>', 'a token; by default, one is signed with the local secret').env('HUSHGATE_TOKEN'),
    );
  return withSettings(command, ['dataDir']);
}

export function openApi(options: ApiOptions): Api {
  const config = loadConfig({ dataDir: options.dataDir });
  const url = (options.url || `http://127.0.0.1:${config.port}`).replace(/\/+$/, '');
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
    throw new HushgateError('bad_request', `--url must look like http://127.0.0.1:7450, not ${JSON.stringify(url)}`);
  }

  async function send(
    method: string,
    path: string,
    { query = {}, headers, json, body }: ApiRequest = {},
  ): Promise<Response> {
    const target = new URL(url + path);
    for (const [name, value] of Object.entries(query))
      if (value !== undefined) target.searchParams.set(name, String(value));
    const authorization = `Bearer ${options.token || (await localToken(config))}`;
    const response = await fetch(target, {
      method,
      headers: { authorization, ...(json !== undefined && { 'content-type': 'application/json' }), ...headers },
      body: json === undefined ? body : JSON.stringify(json),
      duplex: 'half',
    }).catch((error: Error) => {
      const cause = messageOf(error.cause ?? error);
      throw new HushgateError('unavailable', `cannot reach a gateway at ${url} (${cause}); start one, or set --url`);
    });
    if (!response.ok) throw await errorOf(response);
    return response;
  }

  return {
    url,
    fetch: send,
    async json<Answer>(method: string, path: string, request?: ApiRequest) {
      const response = await send(method, path, request);
      return (response.status === 204 ? undefined : await response.json()) as Answer;
    },
  };
}

/**
 * Signs a short-lived ops token under the user's login name. This grants nothing new, because anyone who can read the
 * secret can sign any token.
 */
async function localToken(config: Config): Promise<string> {
  const [{ hasSecret, loadSecrets }, { signToken }] = await Promise.all([
    import('../access/secrets.ts'),
    import('../access/tokens.ts'),
  ]);
  if (!hasSecret(config)) {
    throw new HushgateError(
      'unauthorized',
      `no token: give --token, or set HUSHGATE_SECRET, or run beside the data folder (${config.dataDir})`,
    );
  }
  return signToken({ role: 'ops', sub: loginName() }, 600_000, loadSecrets(config));
}

function loginName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run as a user that has no name.
    return 'command-line';
  }
}

async function errorOf(response: Response): Promise<HushgateError> {
  const answer = (await response.json().catch(() => null)) as { error?: { code: ErrorCode; message: string } } | null;
  if (answer?.error?.code && answer.error.code in ERROR_STATUS)
    return new HushgateError(answer.error.code, answer.error.message);
  return new HushgateError(
    'unavailable',
    `${new URL(response.url).origin} answered ${response.status}, and not as a gateway does; check --url`,
  );
}
