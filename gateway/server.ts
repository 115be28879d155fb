/** Wires the parts of a gateway together, starts them in order, and stops them in the reverse. */
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Registry } from 'prom-client';
import type { Log } from '../shared/log.ts';
import { describeRedis } from '../shared/redis/address.ts';
import type { Config } from '../shared/settings/config.ts';
import { Pool } from '../workers/matching/pool.ts';
import { Access } from './access/access.ts';
import { requireTokens } from './access/require-tokens.ts';
import { Revocations } from './access/revocations.ts';
import { revocationRoutes } from './access/routes.ts';
import { loadSecrets } from './access/secrets.ts';
import { teamRoutes } from './access/team-routes.ts';
import type { Secrets } from './access/tokens.ts';
import { Loops } from './background/loops.ts';
import { Connections } from './connections/connections.ts';
import { serveSocketIo } from './connections/socket-io.ts';
import { serveWs } from './connections/ws.ts';
import { claimDataFolder } from './data-folder.ts';
import { startDictionaries } from './dictionaries/dictionaries.ts';
import { createApp } from './http/app.ts';
import { consoleRoutes } from './http/console.ts';
import { prepareDrain } from './http/drain.ts';
import { listen, prepareClose } from './http/listen.ts';
import { openApiRoutes } from './http/openapi.ts';
import { followCertificate, loadCertificate } from './http/tls.ts';
import { centrifugoRoutes } from './integrations/centrifugo.ts';
import { openAiRoutes } from './integrations/openai.ts';
import { checkRoutes } from './moderation/check-routes.ts';
import { filterOptionsOf } from './moderation/filter-options.ts';
import { Moderation } from './moderation/moderation.ts';
import { moderateRoutes } from './moderation/routes.ts';
import { healthRoutes } from './monitoring/health-routes.ts';
import { History } from './monitoring/history.ts';
import { createMetrics } from './monitoring/metrics.ts';
import { createMetricsServer, metricsRoutes } from './monitoring/routes.ts';
import { Traffic } from './monitoring/traffic.ts';
import { startPolicy } from './policy/policy.ts';
import { connectRedis } from './redis/connect.ts';
import { Subscriber } from './redis/subscriber.ts';
import { startReview } from './review/review.ts';
import { Rooms } from './rooms/rooms.ts';
import { Teardown } from './teardown.ts';

export interface Gateway {
  readonly id: string;
  readonly url: string;
  /** The address of its Redis, without credentials. */
  readonly redis: string;
  readonly secrets: Secrets;
  hasPolicy(): boolean;
  readonly metrics: Registry;
  /** Every call resolves when the gateway has stopped. */
  stop(): Promise<void>;
}

/** Resolves once it listens. If a part cannot start, those before it are stopped again. */
export async function startGateway(config: Config, log: Log): Promise<Gateway> {
  const teardown = new Teardown(log);
  try {
    return await start(config, log, teardown);
  } catch (error) {
    await teardown.run();
    throw error;
  }
}

async function start(config: Config, log: Log, teardown: Teardown): Promise<Gateway> {
  const tls = await loadCertificate(config);
  const filter = filterOptionsOf(config);
  const gatewayId = randomBytes(6).toString('hex');
  let url = '';
  let stopped: Promise<void> | undefined;

  // Everything else needs the data folder and Redis, so they start first.
  teardown.add(await claimDataFolder(config.dataDir), (claim) => claim.release());
  const secrets = loadSecrets(config);
  const { address, redis } = teardown.keep(await connectRedis(config, log));
  const loops = new Loops(log, redis);
  function subscribe(sharded: boolean): Subscriber {
    const runProbe = loops.watch(`publish ${sharded ? 'room messages' : 'changes'} to other gateways`);
    return teardown.add(new Subscriber({ address, redis, log, sharded, runProbe }), (subscriber) => subscriber.close());
  }
  // Rooms have a subscriber of their own, so that their traffic never delays a dictionary or a decision.
  const base = { config, log, loops, address, redis, gatewayId, subscriber: subscribe(false) };
  const rooms = new Rooms({ gatewayId, subscriber: subscribe(true), db: address.db });
  teardown.add(rooms.bus, (bus) => bus.flush());

  // These parts check, record and deliver messages.
  const pool = teardown.keep(new Pool({ threads: config.threads, timeoutMs: config.threadTimeout, filter, log }));
  const revocations = teardown.keep(new Revocations({ ...base, dataDir: config.dataDir }));
  await revocations.start();
  const access = new Access(secrets, (identity) => revocations.covers(identity));
  const review = teardown.keep(await startReview({ ...base, rooms, pool }));
  const policy = teardown.keep(startPolicy({ ...base, pool, review }));
  const traffic = new Traffic();
  const moderation = new Moderation({
    pool,
    policy: policy.live,
    review,
    observe(message) {
      review.observe(message);
      dictionaries.traffic.observe(message);
    },
    measure: (batch, elapsedMs) => traffic.measure(batch, elapsedMs),
  });
  const connections = new Connections({
    config,
    access,
    moderation,
    rooms,
    subscribe: review.subscribe,
    report: review.report,
    isBanned: (user) => review.sanctionOf(user)?.kind === 'ban',
  });
  review.onWarning((warning) => connections.warn(warning));
  teardown.keep(connections);
  const status = {
    gateway: () => ({ url, connections: connections.size, journalBytes: review.journalStatus().bytes }),
    queue: () => review.queueStatus(),
  };
  const dictionaries = teardown.keep(await startDictionaries({ ...base, pool, status, onHead: policy.follow }));
  review.eraseFrom(dictionaries.traffic, policy.live);

  // These parts report on the gateway.
  const metrics = createMetrics({ loops, traffic, connections, rooms, pool, policy: policy.live, review });
  const history = teardown.keep(new History({ redis, loops, traffic, connections, review }));

  // Clients reach the gateway through these routes and transports.
  const app = await createApp({ config, log, redis, tls });
  if (tls) teardown.keep(followCertificate(app.server, tls, base));
  requireTokens(app, access);
  const drainHttp = prepareDrain(app);
  await openApiRoutes(app);
  teamRoutes(app, { redis, revocations, secrets, log });
  healthRoutes(app, () => ({ stopping: stopped !== undefined, loaded: moderation.loaded }));
  moderateRoutes(app, moderation, config);
  checkRoutes(app, pool, config);
  openAiRoutes(app, moderation, config);
  await centrifugoRoutes(app, moderation, config);
  revocationRoutes(app, revocations);
  metricsRoutes(app, metrics, history);
  await dictionaries.routes(app);
  policy.routes(app, dictionaries);
  await review.routes(app, dictionaries.service);
  await consoleRoutes(app);
  await app.ready();
  serveWs(app.server, connections, config);
  teardown.add(prepareClose(app.server), (close) => close());
  teardown.add(serveSocketIo(app.server, connections, config), (close) => close());

  if (config.metricsPort !== undefined) {
    const server = createMetricsServer(metrics);
    teardown.add(prepareClose(server), (close) => close());
    log.info({ url: `http://${await listen(server, config, 'metricsPort')}/metrics` }, 'Serving metrics');
  }
  url = `${tls ? 'https' : 'http'}://${await listen(app.server, config, 'port')}`;

  async function stop(): Promise<void> {
    await sleep(config.drainDelay ?? 0);
    // Clients get half of the shutdown time, and the other half is left for shipping the journal.
    const timeoutMs = config.shutdownTimeout / 2;
    await Promise.all([connections.drain(timeoutMs), drainHttp(timeoutMs)]);
    loops.silence();
    await teardown.run();
  }
  return {
    id: gatewayId,
    url,
    redis: describeRedis(address),
    secrets,
    metrics,
    hasPolicy: () => policy.live.resolved !== undefined,
    stop: () => (stopped ??= stop()),
  };
}
