import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { derivePlayerSecret, type Grant, type Role, signToken } from '../../gateway/access/tokens.ts';
import { packageFile } from '../../shared/package-file.ts';
import { variableOf } from '../../shared/settings/config.ts';

export const SECRET = 'a secret that only the tests use, 0123456789';
const MAIN = packageFile('dist/gateway/cli/main.js');

export const temporaryFolder = () => mkdtempSync(join(tmpdir(), 'hushgate-'));

/** A token that gateways of this harness accept. A player may use every room unless `rooms` says otherwise. */
export function tokenFor(role: Role, grant: Partial<Grant> = {}, ttlMs = 3_600_000) {
  const rooms = role === 'player' ? ['*'] : undefined;
  return signToken({ role, sub: `test-${role}`, rooms, ...grant }, ttlMs, {
    staff: [SECRET],
    player: [derivePlayerSecret(SECRET)],
  });
}

/** Settings by their keys in `Config`, with values as a user would type them. `undefined` unsets one. */
export type Settings = Record<string, string | number | boolean | undefined>;

export function environment(settings: Settings) {
  // Node reads the extra certificates at every start, and no gateway of a test needs those of the machine.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(HUSHGATE_|NODE_EXTRA_CA_CERTS$)/.test(name));
  const own = Object.entries({ secret: SECRET, ...settings }).map(([name, value]) => [
    variableOf(name),
    `${value ?? ''}`,
  ]);
  return Object.fromEntries([...inherited, ...own]);
}

/** Runs the built `hushgate` command to its end. */
export function runCommand(
  args: string[],
  { settings = {} as Settings, input = '' as string | Buffer, cwd = tmpdir(), env = {}, main = MAIN } = {},
) {
  return new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) => {
    const options = { env: { ...environment(settings), ...env }, cwd, maxBuffer: 2 ** 28 };
    const child = execFile(process.execPath, [main, ...args], options, (_error, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    );
    child.stdin?.on('error', () => {}).end(input);
  });
}

export type TestGateway = Awaited<ReturnType<typeof startGateway>>;

/**
 * A real `hushgate serve` on a free port, with a new data folder, one thread and no built-in dictionaries unless
 * `settings` say otherwise. Resolves once it listens, which with Redis up is once it is ready. `main` names
 * another build of the command.
 */
export async function startGateway(settings: Settings, { nodeArgs = [] as string[], env = {}, main = MAIN } = {}) {
  const all = { port: 0, dataDir: temporaryFolder(), threads: 1, builtin: 'none', ...settings };
  // The IPC channel ends the gateway if the test process dies first.
  const orphanGuard = 'data:text/javascript,process.on("disconnect",()=>process.exit(1));process.channel?.unref()';
  const child = spawn(process.execPath, ['--import', orphanGuard, ...nodeArgs, main, 'serve'], {
    env: { ...environment(all), ...env },
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  const exited = once(child, 'exit').then(([code]) => code as number | null);
  const logs = [];
  let output = '';
  child.stderr.on('data', (chunk) => {
    output += chunk;
  });

  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => {
      output += `${line}\n`;
      if (!line.startsWith('{')) return;
      logs.push(JSON.parse(line));
      if (logs.at(-1).msg === 'Listening') resolve(logs.at(-1).url);
    });
    child.on('close', (code) => reject(new Error(`the gateway ended with ${code}:\n${output}`)));
  });

  const signal = (name: NodeJS.Signals) => {
    child.kill(name);
    return exited;
  };

  return {
    url,
    port: Number(new URL(url).port),
    wsUrl: `${url.replace('http', 'ws')}/ws`,
    pid: child.pid as number,
    dataDir: all.dataDir,
    /** Its log lines, parsed. */
    logs,
    /** All that it has printed. */
    output: () => output,
    exited,
    /** Each gives the exit code. */
    stop: () => signal('SIGTERM'),
    kill: () => signal('SIGKILL'),
    /** Ends it after a test. A killed process cannot save its coverage, so it is stopped while coverage is measured. */
    discard: () => signal(process.env.NODE_V8_COVERAGE ? 'SIGTERM' : 'SIGKILL'),
    /** After a stop or a kill: another process on the same port and data folder. */
    startAgain: (changes: Settings = {}) =>
      startGateway({ ...all, port: new URL(url).port, ...changes }, { nodeArgs, env, main }),
    /** Runs the `hushgate` command against it, as an operator. */
    command: (args: string[], input?: string | Buffer) => runCommand(args, { settings: { url }, input }),

    /** An HTTP call, as `ops` unless `role` or `token` (`null` for none) is given. A string or bytes are sent as they are. */
    async call(
      method: string,
      path: string,
      body?: unknown,
      { role = 'ops' as Role, token = undefined as string | null | undefined, headers = {} } = {},
    ) {
      const bearer = token === undefined ? await tokenFor(role) : token;
      const isJson = body !== undefined && typeof body !== 'string' && !(body instanceof Uint8Array);
      const response = await fetch(url + path, {
        method,
        headers: {
          ...(bearer && { authorization: `Bearer ${bearer}` }),
          ...(isJson && { 'content-type': 'application/json' }),
          ...headers,
        },
        body: isJson ? JSON.stringify(body) : body,
      });
      const text = await response.text();
      const answer =
        text && response.headers.get('content-type')?.startsWith('application/json') ? JSON.parse(text) : text;
      return { status: response.status, headers: response.headers, body: answer };
    },

    /** Stores a dictionary and waits until every gateway runs it. Gives the revision. */
    async push(name: string, dictionary: object) {
      const { status, body } = await this.call('PUT', `/v1/dictionaries/${name}?wait=true`, dictionary);
      if (status !== 200) throw new Error(`the push failed with ${status}: ${JSON.stringify(body)}`);
      return body.revision as number;
    },
  };
}
