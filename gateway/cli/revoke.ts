import { text } from 'node:stream/consumers';
import { Command } from 'commander';
import { HushgateError } from '../../shared/errors.ts';
import type { Revocation } from '../access/revocations.ts';
import { type ApiOptions, openApi, withApiOptions } from './api.ts';

export function revokeCommand(): Command {
  const command = new Command('revoke')
    .description("revoke the token on standard input, or all of a bearer's tokens, on every gateway")
    .option('--sub <name>', 'revoke every token issued to this bearer so far');
  return withApiOptions(command).action(async (options: ApiOptions & { sub?: string }) => {
    const { sub } = options;
    if (sub === undefined && process.stdin.isTTY)
      throw new HushgateError('bad_request', 'pipe a token in, or give --sub');
    const json = sub === undefined ? { token: (await text(process.stdin)).trim() } : { sub };
    const revocation = await openApi(options).json<Revocation>('POST', '/v1/revocations', { json });
    console.log(`Revoked ${sub === undefined ? 'one token' : 'every token'} of ${revocation.sub}.`);
  });
}
