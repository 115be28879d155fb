/** Loads Lua scripts from their `.lua` files and runs them in Redis. */
import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { messageOf } from '../errors.ts';
import { packageFile } from '../package-file.ts';
import type { RedisClient } from './connection.ts';

export type ScriptArgument = string | number | Buffer;
export type Script<Answer> = (redis: RedisClient, keys: string[], args?: ScriptArgument[]) => Promise<Answer>;

/** Values that TypeScript and Lua share. A script sees each one as a local variable of the same name. */
export type ScriptConstants = Record<string, string | number | Record<string, string>>;

/** A line such as `-- @include includes/log.lua` is replaced by that file. Its path starts at the including file. */
const INCLUDE = /^-- @include (\S+)\r?$/gm;

/**
 * Reads a script, given its path from the root of the package. The build copies every `.lua` file into `dist/`, and
 * that copy is the one that is read. The whole script is sent only when Redis does not know its hash yet.
 */
export function loadScript<Answer>(path: string, constants: ScriptConstants = {}): Script<Answer> {
  const code = readWithIncludes(path, new Set());
  const source = declareConstants(constants, code) + code;
  const sha = hash('sha1', source);
  return async (redis, keys, args = []) => {
    const rest = [keys.length, ...keys, ...args];
    try {
      return (await redis.call('evalsha', [sha, ...rest])) as Answer;
    } catch (error) {
      if (!messageOf(error).startsWith('NOSCRIPT')) throw error;
      return (await redis.call('eval', [source, ...rest])) as Answer;
    }
  };
}

/** A file that several others include appears only once, at the first place that asks for it. */
function readWithIncludes(path: string, included: Set<string>): string {
  if (included.has(path)) return '';
  included.add(path);
  return readFileSync(packageFile(posix.join('dist', path)), 'utf8').replace(INCLUDE, (_line, name: string) =>
    readWithIncludes(posix.join(posix.dirname(path), name), included),
  );
}

/** Redis runs the declarations at every call, so only the constants that the code mentions are declared. */
function declareConstants(constants: ScriptConstants, code: string): string {
  return Object.entries(constants)
    .filter(([name]) => code.includes(name))
    .map(([name, value]) => `local ${name} = ${luaLiteralOf(value)}; `)
    .join('');
}

function luaLiteralOf(value: ScriptConstants[string]): string {
  if (typeof value !== 'object') return JSON.stringify(value);
  return `{${Object.entries(value).map(([name, text]) => `${name}=${JSON.stringify(text)}`)}}`;
}
