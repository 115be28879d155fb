import { readFile } from 'node:fs/promises';
import type { Server } from 'node:net';
import { createSecureContext, Server as TlsServer } from 'node:tls';
import { HushgateError, messageOf } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { type Config, variableOf } from '../../shared/settings/config.ts';
import type { Loops } from '../background/loops.ts';

export interface Certificate {
  cert: string;
  key: string;
}

const CHECK_EVERY_MS = 1000;

/** Reads the configured certificate and key, and checks that they belong together. Without them it gives `undefined`. */
export async function loadCertificate({ tlsCertFile, tlsKeyFile }: Config): Promise<Certificate | undefined> {
  if (!tlsCertFile && !tlsKeyFile) return undefined;
  const settings = `${variableOf('tlsCertFile')} and ${variableOf('tlsKeyFile')}`;
  if (!tlsCertFile || !tlsKeyFile) throw new HushgateError('bad_request', `set both ${settings}, or neither`);
  try {
    const certificate = { cert: await readFile(tlsCertFile, 'utf8'), key: await readFile(tlsKeyFile, 'utf8') };
    // Node accepts an empty file as "no certificate", and every handshake would then fail.
    if (!certificate.cert || !certificate.key) throw new Error('a file is empty');
    createSecureContext(certificate);
    return certificate;
  } catch (error) {
    throw new HushgateError('bad_request', `${settings} must name a PEM certificate and its key (${messageOf(error)})`);
  }
}

/**
 * Gives the server a renewed certificate when the files change. Open connections are not affected. The files are read
 * on a timer, because a file watcher misses the swapped symbolic links that certbot and Kubernetes use.
 */
export function followCertificate(
  server: Server,
  first: Certificate,
  { config, log, loops }: { config: Config; log: Log; loops: Loops },
): { stop(): void } {
  let current = first;
  const run = loops.watch('load a renewed TLS certificate', { needsRedis: false });

  async function reload(): Promise<void> {
    try {
      const next = await loadCertificate(config);
      if (!next || (next.cert === current.cert && next.key === current.key)) return;
      if (server instanceof TlsServer) server.setSecureContext(next);
      current = next;
      log.info('Loaded a new TLS certificate');
    } catch (error) {
      throw new Error(`${messageOf(error)}. Keeping the previous TLS certificate`);
    }
  }

  const timer = setInterval(() => run(reload), CHECK_EVERY_MS).unref();
  return { stop: () => clearInterval(timer) };
}
