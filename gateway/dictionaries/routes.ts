import { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import * as api from '../../shared/dictionary/api.ts';
import { builtinsIn } from '../../shared/dictionary/editions.ts';
import { type Author, contentAt, existing, historyOf } from '../../shared/dictionary/store/change.ts';
import type { Store } from '../../shared/dictionary/store/store.ts';
import { DictionaryView } from '../../shared/dictionary/store/view.ts';
import type { Config } from '../../shared/settings/config.ts';
import type { HttpApp } from '../http/app.ts';
import type { DictionaryService } from './service.ts';
import { type Body, Uploads } from './uploads.ts';

interface RouteParts {
  service: DictionaryService;
  store: Store;
  config: Config;
}

const ALL = '/v1/dictionaries';
const ONE = '/v1/dictionaries/:name';
const MAX_PATCH_BYTES = 2 * 2 ** 20;
const CONTENT_TYPES = { json: 'application/json', txt: 'text/plain', csv: 'text/csv' };

const params = z.object({ name: api.dictionaryNameSchema });
const consumes = ['application/json', 'application/octet-stream'];
const written = { 200: api.writtenSchema };

const route = <Schema extends object>(summary: string, schema: Schema) => ({
  config: { role: 'ops' as const },
  schema: { summary, tags: ['dictionaries'], ...schema },
});

export function authorOf({ identity: { sub: by }, headers }: FastifyRequest): Author {
  const tags = headers['if-match']?.trim();
  if (tags === undefined) return { by, expects: headers['if-none-match']?.trim() === '*' ? 'none' : undefined };
  if (tags === '*') return { by, expects: 'any' };
  // An ETag that is not a revision matches nothing. A compressing proxy may have added the weak prefix `W/`.
  return { by, expects: tags.split(',').map((tag) => Number(/^(?:W\/)?"?(\d+)"?$/.exec(tag.trim())?.[1])) };
}

export const tagged = (reply: FastifyReply, revision: number) => reply.header('etag', `"${revision}"`);

/** Sets the ETag of a write's answer. With `?wait=true`, it also waits until the gateways run the new revision. */
export async function answer<Result extends { revision: number }>(
  service: DictionaryService,
  query: api.WaitQuery,
  reply: FastifyReply,
  result: Result,
): Promise<Result & api.Rollout> {
  const gone = new AbortController();
  tagged(reply, result.revision).raw.once('close', () => gone.abort());
  return { ...result, ...(await service.rollout(result.revision, query, gone.signal)) };
}

function readRoutes(app: HttpApp, { service, store }: RouteParts): void {
  app.get(ALL, route('List the dictionaries', { response: { 200: api.dictionaryListSchema } }), async () => {
    const { revision, versions } = await store.head();
    return { revision, dictionaries: versions };
  });

  app.get(
    '/v1/builtins',
    route('List the built-in dictionaries, and say which are in use', { response: { 200: api.builtinListSchema } }),
    async () => ({ builtins: builtinsIn(await store.head()) }),
  );

  app.get(
    ONE,
    route('Export a dictionary as JSON, text or CSV', {
      params,
      querystring: api.exportQuerySchema,
      produces: Object.values(CONTENT_TYPES),
    }),
    async ({ method, params: { name }, query: { format, revision } }, reply) => {
      const head = await store.head();
      const content = revision ? await contentAt(store, head, name, revision) : existing(head, name);
      const { pages, warnings } =
        method === 'HEAD' ? { pages: [], warnings: [] } : await service.export(content, format);
      if (warnings.length > 0) reply.header(api.WARNING_HEADER, warnings.join('; '));
      return tagged(reply, revision ?? existing(head, name).revision)
        .type(`${CONTENT_TYPES[format]}; charset=utf-8`)
        .send(Readable.from(pages, { objectMode: false }));
    },
  );

  app.get(
    `${ONE}/rules`,
    route("A page of a dictionary's rules or allow phrases", {
      params,
      querystring: api.pageQuerySchema,
      response: { 200: api.rulePageSchema },
    }),
    async ({ params: { name }, query }, reply) => {
      const version = existing(await store.head(), name);
      const view = await DictionaryView.open(store.blobs, version);
      tagged(reply, version.revision);
      return { ...version, settings: view.settings, ...(await view.page(query)) };
    },
  );

  app.get(
    `${ONE}/history`,
    route('Who changed a dictionary, when and how', { params, response: { 200: api.historySchema } }),
    async ({ params: { name } }) => ({ name, history: (await historyOf(store, name)).map(({ change }) => change) }),
  );
}

function writeRoutes(app: HttpApp, { service }: RouteParts): void {
  const querystring = api.waitQuerySchema;

  app.patch(
    ONE,
    {
      ...route('Add and remove rules and allow phrases', {
        params,
        querystring,
        body: api.patchSchema,
        response: written,
      }),
      bodyLimit: MAX_PATCH_BYTES,
    },
    async (request, reply) =>
      answer(service, request.query, reply, await service.edit(request.params.name, request.body, authorOf(request))),
  );

  app.post(
    `${ONE}/rollback`,
    route('Make a new revision of an earlier one', {
      params,
      querystring,
      body: api.rollbackSchema,
      response: written,
    }),
    async (request, reply) => {
      const result = await service.rollBack(request.params.name, request.body.revision, authorOf(request));
      return answer(service, request.query, reply, result);
    },
  );

  app.post(
    '/v1/recovery',
    route('Settle which dictionaries count, after Redis has lost changes', {
      querystring,
      body: api.recoverySchema,
      response: { 200: api.recoveredSchema },
    }),
    async ({ query, body, identity }, reply) =>
      answer(service, query, reply, await service.recover(body.from, identity.sub)),
  );
}

/** Registers the routes whose body is not parsed on the event loop. */
function fileRoutes(app: HttpApp, { service, config }: RouteParts): void {
  const uploads = new Uploads(config.maxDictionaryBytes);
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));

  app.put(
    ONE,
    route('Replace a dictionary with a JSON dictionary or a word-list file', {
      params,
      querystring: api.pushQuerySchema,
      consumes,
      response: written,
    }),
    async (request, reply) => {
      const { params, query } = request;
      const push = (body: Body) => service.push(params.name, { ...query, ...body }, query, authorOf(request));
      return answer(service, query, reply, await uploads.take(request, push));
    },
  );

  app.post(
    `${ONE}/preview`,
    route('Show what a file, a dictionary or a patch would do, and change nothing', {
      params,
      querystring: api.previewQuerySchema,
      consumes,
      response: { 200: api.previewSchema },
    }),
    (request) => {
      const { params, query } = request;
      return uploads.take(request, (body) => service.preview(params.name, { ...query, ...body }, query));
    },
  );

  const summaries = {
    use: 'Add the built-in dictionary of this name',
    upgrade: "Merge this release's edition of a built-in dictionary into its copy",
  };
  for (const step of ['use', 'upgrade'] as const) {
    app.post(
      `${ONE}/${step}`,
      route(summaries[step], { params, querystring: api.waitQuerySchema, response: written }),
      async (request, reply) =>
        answer(service, request.query, reply, await service.applyBuiltin(request.params.name, step, authorOf(request))),
    );
  }

  app.delete(
    ONE,
    route('Delete a dictionary, keeping its history', { params, querystring: api.waitQuerySchema, response: written }),
    async (request, reply) =>
      answer(service, request.query, reply, await service.delete(request.params.name, authorOf(request))),
  );
}

export async function dictionaryRoutes(app: HttpApp, parts: RouteParts): Promise<void> {
  readRoutes(app, parts);
  writeRoutes(app, parts);
  await app.register(async (scope) => fileRoutes(scope.withTypeProvider(), parts));
}
