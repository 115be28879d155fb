import { z } from 'zod';
import { HushgateError } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import type { RedisClient } from '../../shared/redis/connection.ts';
import type { HttpApp } from '../http/app.ts';
import { Invitations } from './invitations.ts';
import { Members } from './members.ts';
import type { Revocations } from './revocations.ts';
import * as api from './team-api.ts';
import { readToken, type Secrets } from './tokens.ts';

interface TeamParts {
  redis: RedisClient;
  revocations: Revocations;
  secrets: Secrets;
  log: Log;
}

/** A revocation is kept at least this long, because the person may hold a token that no gateway has seen. */
const KEEP_REVOCATION_MS = 3650 * 86_400_000;

const tags = ['access'];

/** Adds the routes that invite, list and revoke moderators. Call it before other routes, whose callers it records. */
export function teamRoutes(app: HttpApp, { redis, revocations, secrets, log }: TeamParts): void {
  const invitations = new Invitations(redis, revocations, secrets);
  const members = new Members(redis, revocations, log);

  app.addHook('onRequest', ({ identity }, _reply, done) => {
    if (identity) void members.note(identity);
    done();
  });

  app.get(
    '/v1/team',
    {
      config: { role: 'ops' },
      schema: { summary: 'List who has access, and the open invitations', tags, response: { 200: api.teamSchema } },
    },
    async () => ({ members: await members.list(), invitations: await invitations.list() }),
  );

  app.post(
    '/v1/team/invitations',
    {
      config: { role: 'ops' },
      schema: {
        summary: 'Invite a moderator',
        tags,
        body: api.invitationRequestSchema,
        response: { 200: api.newInvitationSchema },
      },
    },
    async ({ body, identity }) => {
      const [team, invited] = await Promise.all([members.list(), invitations.list()]);
      // An older token would keep its own rooms, so a second invitation could not limit anyone.
      if (body.name === identity.sub || [...team, ...invited].some(({ name }) => name === body.name)) {
        const name = JSON.stringify(body.name);
        throw new HushgateError('conflict', `${name} is on the team already; revoke them first, or use another name`);
      }
      log.info({ name: body.name, rooms: body.rooms, by: identity.sub }, 'Inviting a moderator');
      return invitations.create(body, identity.sub);
    },
  );

  app.post(
    '/v1/team/join',
    {
      config: { role: 'public' },
      bodyLimit: 1024,
      schema: {
        summary: "Exchange an invitation's code for a moderator's token, once",
        tags,
        body: api.acceptanceSchema,
        response: { 200: api.tokenAnswerSchema },
      },
    },
    async ({ body }, reply) => {
      const token = await invitations.accept(body.code);
      await members.note(readToken(token));
      return reply.header('cache-control', 'no-store').send({ token });
    },
  );

  app.delete(
    '/v1/team/:name',
    {
      config: { role: 'ops' },
      schema: {
        summary: "Revoke a person's tokens and invitations",
        tags,
        params: api.nameParams,
        response: { 204: z.undefined().describe('Revoked on every gateway') },
      },
    },
    async ({ params: { name }, identity }, reply) => {
      if (name === identity.sub) throw new HushgateError('conflict', 'you cannot revoke your own access here');
      const [team, invited] = await Promise.all([members.list(), invitations.list()]);
      const ends = [...team, ...invited].flatMap((each) => (each.name === name ? each.until : []));
      if (ends.length === 0) throw new HushgateError('not_found', `${JSON.stringify(name)} is not on the team`);
      const at = Date.now();
      const until = Math.max(at + KEEP_REVOCATION_MS, ...ends);
      await revocations.add({ id: `sub:${name}`, sub: name, by: identity.sub, at, until });
      return reply.code(204).send();
    },
  );
}
