import { type Logger, pino } from 'pino';

export type Log = Logger;

/**
 * These fields are removed from every log line, in case one is passed by accident. For example, the error of a failed
 * Redis command holds its arguments, which may be a password or a message.
 */
const NEVER_LOGGED = ['token', 'text', 'masked', 'authorization', 'command'].flatMap((field) => [field, `*.${field}`]);

/** Creates a log on standard output. It writes readable lines to a terminal, and JSON lines to anything else. */
export async function createLog(level: string, terminal = process.stdout.isTTY): Promise<Log> {
  const options = { level, redact: { paths: [...NEVER_LOGGED, 'err.previousErrors'], remove: true } };
  if (!terminal) return pino(options);
  const { default: pretty } = await import('pino-pretty');
  return pino(options, pretty({ ignore: 'pid,hostname', translateTime: 'SYS:HH:MM:ss', singleLine: true, sync: true }));
}
