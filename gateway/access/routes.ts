import { z } from 'zod';
import { HushgateError, messageOf } from '../../shared/errors.ts';
import { isName, NAME_RULE } from '../../shared/names.ts';
import { duration } from '../../shared/settings/setting.ts';
import type { HttpApp } from '../http/app.ts';
import { type Revocation, type Revocations, revocationSchema } from './revocations.ts';
import { readToken } from './tokens.ts';

const requestSchema = z.strictObject({
  token: z.string().optional().describe('One token to revoke'),
  sub: z
    .string()
    .refine(isName, `must be ${NAME_RULE}`)
    .optional()
    .describe('A bearer, all of whose tokens issued so far are revoked'),
  keepFor: z
    .string()
    .default('3650d')
    .describe("With `sub`: no shorter than the longest life left in the bearer's tokens"),
});

export function revocationRoutes(app: HttpApp, revocations: Revocations): void {
  app.post(
    '/v1/revocations',
    {
      config: { role: 'ops' },
      schema: {
        summary: "Revoke a token, or all of a bearer's tokens",
        tags: ['access'],
        body: requestSchema,
        response: { 200: revocationSchema },
      },
    },
    async ({ body, identity }) => {
      const at = Date.now();
      const revocation = { ...targetOf(body, at), by: identity.sub, at };
      await revocations.add(revocation);
      return revocation;
    },
  );

  app.get(
    '/v1/revocations',
    {
      config: { role: 'ops' },
      schema: {
        summary: 'List the revocations in force',
        tags: ['access'],
        response: { 200: z.object({ revocations: z.array(revocationSchema) }) },
      },
    },
    () => ({ revocations: revocations.list() }),
  );
}

function targetOf(
  { token, sub, keepFor }: z.infer<typeof requestSchema>,
  now: number,
): Pick<Revocation, 'id' | 'sub' | 'until'> {
  if (sub !== undefined && token === undefined) {
    const keepMs = duration.read(keepFor);
    if (keepMs === undefined) throw new HushgateError('bad_request', `"keepFor" must be ${duration.expected}`);
    return { id: `sub:${sub}`, sub, until: now + keepMs };
  }
  if (token === undefined || sub !== undefined) throw new HushgateError('bad_request', 'give either "token" or "sub"');
  try {
    const claims = readToken(token);
    return { id: `token:${claims.tokenId}`, sub: claims.sub, until: claims.exp * 1000 };
  } catch (error) {
    throw new HushgateError('bad_request', `"token": ${messageOf(error)}`);
  }
}
