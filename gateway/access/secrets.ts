import { randomBytes } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HushgateError } from '../../shared/errors.ts';
import type { Config } from '../../shared/settings/config.ts';
import { secret as secretKind } from '../../shared/settings/setting.ts';
import { derivePlayerSecret, type Secrets } from './tokens.ts';

const secretFile = (dataDir: string): string => join(dataDir, 'secret');

export const hasSecret = (config: Config): boolean =>
  config.secret !== undefined || existsSync(secretFile(config.dataDir));

/**
 * Returns the configured secrets. If none is set, it uses the secret in the data folder, and creates that on first use.
 */
export function loadSecrets(config: Config): Secrets {
  const staff = [config.secret ?? storedSecret(config.dataDir)];
  if (config.extraSecret) staff.push(config.extraSecret);
  const player = config.playerSecret ? [config.playerSecret] : staff.map(derivePlayerSecret);
  if (config.extraPlayerSecret) player.push(config.extraPlayerSecret);
  if (player.some((secret) => staff.includes(secret))) {
    throw new HushgateError(
      'bad_request',
      'HUSHGATE_PLAYER_SECRET must differ from HUSHGATE_SECRET, or it would grant every role',
    );
  }
  return { staff, player };
}

function storedSecret(dataDir: string): string {
  const file = secretFile(dataDir);
  if (!existsSync(file)) {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    // The file is written under another name and then linked, so two commands that start together get the same secret.
    const draft = `${file}.${process.pid}`;
    writeFileSync(draft, `${randomBytes(32).toString('hex')}\n`, { mode: 0o600, flush: true });
    try {
      linkSync(draft, file);
    } catch (error) {
      if (!existsSync(file)) throw error;
    } finally {
      rmSync(draft);
    }
  }
  const secret = secretKind.read(readFileSync(file, 'utf8').trim());
  if (secret) return secret;
  throw new HushgateError(
    'bad_request',
    `${file} must hold ${secretKind.expected}; delete it to have a new secret made`,
  );
}
