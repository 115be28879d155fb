/** The routes by which moderators lock or slow a room for a time. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyRequest } from 'fastify';
import { resolvePolicy } from '../../shared/conduct/policy.ts';
import type { Restriction } from '../../shared/dictionary/store/layout.ts';
import type { Store } from '../../shared/dictionary/store/store.ts';
import { HushgateError } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { duration } from '../../shared/settings/setting.ts';
import type { DictionaryService } from '../dictionaries/service.ts';
import type { HttpApp } from '../http/app.ts';
import { noContent } from '../review/route-parts.ts';
import * as api from './api.ts';
import { inForce, restrictRoom } from './store.ts';

interface RouteParts {
  store: Store;
  service: DictionaryService;
  log: Log;
}

type RoomRequest = FastifyRequest & { params: { room: string } };

const CHECK_OF = { lock: 'lockdown', slow: 'slow' } as const;
/** An answer waits at most this long for this gateway to apply the change, since it may be compiling dictionaries. */
const APPLY_WAIT_MS = 2000;

const route = <Schema extends object>(summary: string, schema: Schema) => ({
  config: { role: 'moderator' as const, roomScoped: true as const },
  schema: { summary, tags: ['policy'], ...schema },
});

const millisecondsIn = (length: string | number): number => duration.read(`${length}`) ?? 0;

export function roomRoutes(app: HttpApp, { store, service, log }: RouteParts): void {
  async function write({ params: { room }, identity }: RoomRequest, kind: Restriction['kind'], wanted?: Restriction) {
    await service.prepareStore(identity.sub);
    const stored = await restrictRoom(store, { room, kind }, wanted);
    log.info(
      { room, kind, until: stored?.until, by: identity.sub },
      stored ? 'Restricted a room' : 'Lifted a restriction',
    );
    await Promise.race([service.catchUp(), sleep(APPLY_WAIT_MS, undefined, { ref: false })]);
    return stored;
  }

  async function impose(request: RoomRequest, kind: Restriction['kind'], body: api.LockRequest, intervalMs?: number) {
    const { room } = request.params;
    request.scope.require(room);
    const { policy: change } = await store.head();
    if (!resolvePolicy(change?.policy ?? {}, room)[CHECK_OF[kind]])
      throw new HushgateError('conflict', `the policy switches "${CHECK_OF[kind]}" off in this room; ask an operator`);
    const since = Date.now();
    const until = since + millisecondsIn(body.duration);
    const wanted = { room, kind, since, until, intervalMs, by: request.identity.sub, reason: body.reason };
    return write(request, kind, wanted);
  }

  app.get(
    '/v1/restrictions',
    route('The rooms that are locked or slowed', { response: { 200: api.restrictionListSchema } }),
    async ({ scope }) => {
      const head = await store.head();
      return { restrictions: scope.filter(inForce(head, Date.now())), hasPolicy: Boolean(head.policy?.policy) };
    },
  );

  const imposed = { params: api.roomParams, response: { 200: api.restrictionSchema } };
  app.put(
    '/v1/rooms/:room/lock',
    route('Let only exempt and established senders write in a room, for a time', {
      ...imposed,
      body: api.lockRequestSchema,
    }),
    (request) => impose(request, 'lock', request.body),
  );
  app.put(
    '/v1/rooms/:room/slow',
    route('Make senders wait between their messages in a room, for a time', {
      ...imposed,
      body: api.slowRequestSchema,
    }),
    (request) => impose(request, 'slow', request.body, millisecondsIn(request.body.interval)),
  );

  for (const kind of ['lock', 'slow'] as const) {
    const summary = kind === 'lock' ? 'Unlock a room' : "End a room's slow mode";
    app.delete(
      `/v1/rooms/:room/${kind}`,
      route(summary, { params: api.roomParams, response: { 204: noContent('Lifted') } }),
      async (request, reply) => {
        request.scope.require(request.params.room);
        await write(request, kind);
        return reply.code(204).send();
      },
    );
  }
}
