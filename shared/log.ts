import { type Logger, pino } from 'pino';

export type Log = Logger;

/** A safety net: no caller logs these. A failed Redis command carries its arguments, and so a password or a message. */
const NEVER_LOGGED = ['token', 'text', 'masked', 'authorization', 'command'].flatMap((field) => [field, `*.${field}`]);

/** Logs to standard output: readable on a terminal, JSON lines otherwise. */
export async function createLog(level: string, terminal = process.stdout.isTTY): Promise<Log> {
  const options = { level, redact: { paths: [...NEVER_LOGGED, 'err.previousErrors'], remove: true } };
  if (!terminal) return pino(options);
  const { default: pretty } = await import('pino-pretty');
  return pino(options, pretty({ ignore: 'pid,hostname', translateTime: 'SYS:HH:MM:ss', singleLine: true, sync: true }));
}
