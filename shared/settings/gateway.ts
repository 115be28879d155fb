import { availableParallelism } from 'node:os';
import { duration, integer, type Kind, oneOf, onOff, optional, setting, size, text } from './setting.ts';

const threadCount: Kind<number> = {
  expected: 'auto, or a whole number from 1 to 256',
  read: (value) => (value === 'auto' ? Math.max(1, availableParallelism() - 1) : integer(1, 256).read(value)),
};

const character: Kind<string> = {
  expected: 'one visible character',
  read: (value) =>
    /[^\p{C}\p{M}\p{DI}]/u.test(value) && [...new Intl.Segmenter().segment(value)].length === 1 ? value : undefined,
};

export const gatewaySettings = {
  host: setting(text, '127.0.0.1', 'Address to listen on'),
  port: setting(integer(0, 65_535), '7450', 'The one port that serves everything; 0 picks a free one'),
  metricsPort: optional(integer(0, 65_535), 'A second port that serves /metrics without a token'),
  redisUrl: optional(text, 'Redis to use; without it, a private one runs in the data folder'),
  redisCaFile: optional(text, "Certificate authority (PEM) that signed Redis's TLS certificate"),
  dataDir: setting(text, '.hushgate', 'Folder for the journal, compiled dictionaries and embedded Redis'),
  embeddedRedisMemory: optional(size, "Most memory for the embedded Redis; by default half of the machine's"),
  threads: setting(threadCount, 'auto', 'Matching threads; auto is one fewer than the cores, at least 1'),
  threadTimeout: setting(duration, '10s', 'A matching thread that is silent this long is replaced'),
  pingInterval: setting(duration, '25s', 'A quiet connection is pinged this often, and closed if it does not answer'),
  drainDelay: optional(duration, 'On SIGTERM, time between failing /readyz and closing connections'),
  shutdownTimeout: setting(duration, '10s', 'Longest that a stop may take, after the drain delay'),
  logLevel: setting(oneOf('debug', 'info', 'warn', 'error', 'silent'), 'info', 'Least level that is logged'),
};

export const maskSettings = {
  maskStyle: setting(oneOf('full', 'keep-ends', 'fixed'), 'full', 'How a hit is masked'),
  maskChar: setting(character, '*', 'Character that replaces each masked one'),
  maskText: setting(text, '***', 'Text that replaces a whole hit in the fixed style'),
  skipLinks: setting(onOff, 'false', 'Keep term hits out of URLs'),
};
