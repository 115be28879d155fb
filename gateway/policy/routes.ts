import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  changedFields,
  parsePolicy,
  policySchema,
  resolvePolicy,
  SECTION_DEFAULTS,
} from '../../shared/conduct/policy.ts';
import { PRESET_NAMES, PRESETS } from '../../shared/conduct/presets.ts';
import { rollbackSchema, type WaitQuery, waitQuerySchema } from '../../shared/dictionary/api.ts';
import type { Store } from '../../shared/dictionary/store/store.ts';
import type { Log } from '../../shared/log.ts';
import { answer, authorOf, tagged } from '../dictionaries/routes.ts';
import type { DictionaryService } from '../dictionaries/service.ts';
import type { HttpApp } from '../http/app.ts';
import * as api from './api.ts';
import type { Previewer } from './preview.ts';
import { changePolicy, noPolicy, policyAt } from './store.ts';
import { warningsAbout } from './warnings.ts';

interface RouteParts {
  store: Store;
  service: DictionaryService;
  previewer: Previewer;
  log: Log;
}

const PATH = '/v1/policy';
const MAX_POLICY_BYTES = 128 * 1024;

const route = <Schema extends object>(summary: string, schema: Schema) => ({
  config: { role: 'ops' as const },
  bodyLimit: MAX_POLICY_BYTES,
  schema: { summary, tags: ['policy'], ...schema },
});

const presets = Object.fromEntries(
  PRESET_NAMES.map((name) => [
    name,
    { description: PRESETS[name].description, resolved: resolvePolicy({ extends: name }) },
  ]),
) as api.PolicyDetails['presets'];

export function policyRoutes(app: HttpApp, parts: RouteParts): void {
  readRoutes(app, parts);
  writeRoutes(app, parts);
}

function readRoutes(app: HttpApp, { store }: RouteParts): void {
  app.get(
    PATH,
    route('The policy, as it was written', { response: { 200: api.policyDocumentSchema } }),
    async (_, reply) => {
      const { policy: change } = await store.head();
      if (!change?.policy) throw noPolicy();
      tagged(reply, change.revision);
      return change.policy;
    },
  );

  const forForms = { presets, bare: resolvePolicy({}), defaults: SECTION_DEFAULTS, schema: policySchema };
  app.get(
    `${PATH}/details`,
    route('The policy and the presets, with every field filled in', { response: { 200: api.policyDetailsSchema } }),
    async () => {
      const { revision, policy: change } = await store.head();
      const policy = change?.policy ?? null;
      const resolved = policy && resolvePolicy(policy);
      return { revision, policy, by: change?.by, at: change?.at, resolved, ...forForms };
    },
  );

  app.get(
    `${PATH}/history`,
    route('Who changed the policy, when and how', { response: { 200: api.policyHistorySchema } }),
    async () => ({ history: await store.policyHistory() }),
  );
}

function writeRoutes(app: HttpApp, { store, service, previewer, log }: RouteParts): void {
  const write = { querystring: waitQuerySchema, response: { 200: api.policyWrittenSchema } };

  async function change(
    request: FastifyRequest & { query: WaitQuery },
    reply: FastifyReply,
    decide: Parameters<typeof changePolicy>[2],
    warnings: string[] = [],
  ) {
    const author = authorOf(request);
    const notes = await service.prepareStore(author.by);
    const written = await changePolicy(store, author, decide);
    log.info({ ...written, by: author.by }, 'Changed the policy');
    return answer(service, request.query, reply, { ...written, warnings: [...notes, ...warnings] });
  }

  app.put(PATH, route('Set the policy', { ...write, body: api.policyBodySchema }), (request, reply) => {
    const policy = parsePolicy(request.body);
    return change(request, reply, async () => ({ kind: 'push', policy }), warningsAbout(policy));
  });

  app.delete(PATH, route('Switch the policy off, keeping its history', write), (request, reply) =>
    change(request, reply, async (head) => {
      if (!head.policy?.policy) throw noPolicy();
      return { kind: 'delete', policy: null };
    }),
  );

  app.post(
    `${PATH}/rollback`,
    route('Make a new revision of an earlier policy', { ...write, body: rollbackSchema }),
    (request, reply) => {
      const to = request.body.revision;
      return change(request, reply, async (head) => ({
        kind: 'rollback',
        policy: await policyAt(store, head, to),
        to,
      }));
    },
  );

  app.post(
    `${PATH}/preview`,
    route("Show what a policy would have done to this gateway's recent traffic, and change nothing", {
      querystring: api.policyPreviewQuerySchema,
      body: api.policyBodySchema,
      response: { 200: api.policyPreviewSchema },
    }),
    async ({ body, query }) => {
      const policy = parsePolicy(body);
      const head = await store.head();
      const changed = changedFields(head.policy?.policy ?? null, policy);
      const report = await previewer.run(policy, query.limit);
      return { ...report, revision: head.revision, changed, warnings: warningsAbout(policy) };
    },
  );
}
