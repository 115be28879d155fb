import type {
  GatewayStatus,
  Patch,
  Preview,
  PreviewQuery,
  PushQuery,
  Recovered,
  Rollout,
  WaitQuery,
  Written,
} from '../../shared/dictionary/api.ts';
import type { ExportFormat } from '../../shared/dictionary/export.ts';
import type { Learned } from '../../shared/dictionary/learning-api.ts';
import type { Author } from '../../shared/dictionary/store/change.ts';
import { editDictionary } from '../../shared/dictionary/store/edit.ts';
import { statusOf } from '../../shared/dictionary/store/fleet.ts';
import {
  type Content,
  type Head,
  hasOnlyBuiltins,
  isAhead,
  type RevisionId,
  rulesIn,
} from '../../shared/dictionary/store/layout.ts';
import { recoverFromRedis } from '../../shared/dictionary/store/recover.ts';
import type { Store } from '../../shared/dictionary/store/store.ts';
import { HushgateError } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import type { Config } from '../../shared/settings/config.ts';
import { duration } from '../../shared/settings/setting.ts';
import type { TaskThread } from '../../workers/compiling/task-thread.ts';
import type { Upload } from '../../workers/compiling/upload.ts';
import type { Decisions } from '../../workers/learning/from-decisions.ts';
import type { LearningOptions } from '../../workers/learning/learn-model.ts';
import { filterOptionsOf } from '../moderation/filter-options.ts';
import type { Follower } from './follower.ts';
import type { Heartbeat } from './heartbeat.ts';
import type { LiveDictionaries } from './live.ts';
import type { RecentTraffic } from './recent-traffic.ts';
import { awaitRollout } from './rollout.ts';

interface ServiceParts {
  config: Config;
  log: Log;
  store: Store;
  live: LiveDictionaries;
  follower: Follower;
  heartbeat: Heartbeat;
  traffic: RecentTraffic;
  writer: TaskThread;
  reader: TaskThread;
}

/** The size of a short term with its line end. It is used to estimate the number of rules in an upload. */
const BYTES_PER_RULE = 8;
const rulesInUpload = ({ pages }: Upload) => pages.reduce((sum, { length }) => sum + length, 0) / BYTES_PER_RULE;

const lastChangeOf = ({ versions, policy }: Head) => Math.max(policy?.at ?? 0, ...versions.map(({ at }) => at));

/** A push is tried on this many recent messages. Copying more to its thread would hold up the event loop. */
const TRAFFIC_FOR_PUSH = 2000;
const MAX_SMALL_EDIT_ENTRIES = 200;

/** Tells whether an edit is quick to check. Such an edit runs on the event loop, so it never waits behind an upload. */
function isSmallEdit({ add = [], remove = [], allow = [], disallow = [] }: Patch): boolean {
  const entries = [add, remove, allow, disallow].flat();
  const isPlain = (rule: (typeof entries)[number]) => typeof rule === 'string' || ('term' in rule && !rule.aliases);
  return entries.length <= MAX_SMALL_EDIT_ENTRIES && entries.every(isPlain);
}

/** Carries out operators' requests about dictionaries. Work that grows with a dictionary's size runs on a thread. */
export class DictionaryService {
  readonly #parts: ServiceParts;

  constructor(parts: ServiceParts) {
    this.#parts = parts;
  }

  push(name: string, upload: Upload, { force, keepSettings, ifHarmless }: PushQuery, author: Author): Promise<Written> {
    const rules = rulesInUpload(upload);
    const task = { force, keepSettings, ifHarmless, recent: this.#parts.traffic.list(TRAFFIC_FOR_PUSH) };
    return this.#write('Pushed a dictionary', author, async () =>
      this.#parts.writer.run(rules + (await this.#sizeOf(name)), 'push', name, upload, task, author),
    );
  }

  applyBuiltin(name: string, step: 'use' | 'upgrade', author: Author): Promise<Written> {
    return this.#write('Applied a built-in dictionary', author, async () =>
      this.#parts.writer.run(await this.#sizeOf(name), 'applyBuiltin', name, step, author),
    );
  }

  edit(name: string, patch: Patch, author: Author): Promise<Written> {
    const { store, writer } = this.#parts;
    return this.#write('Edited a dictionary', author, async () =>
      isSmallEdit(patch)
        ? editDictionary(store, name, patch, author)
        : writer.run(await this.#sizeOf(name), 'edit', name, patch, author),
    );
  }

  rollBack(name: string, to: number, author: Author): Promise<Written> {
    return this.#write('Rolled a dictionary back', author, async () =>
      this.#parts.writer.run(await this.#sizeOf(name, to), 'rollBack', name, to, author),
    );
  }

  delete(name: string, author: Author): Promise<Written> {
    return this.#write('Deleted a dictionary', author, async () =>
      this.#parts.writer.run(await this.#sizeOf(name), 'delete', name, author),
    );
  }

  async preview(name: string, upload: Upload, { keepSettings, limit }: PreviewQuery): Promise<Preview> {
    const { store, live, traffic, config, reader } = this.#parts;
    const head = await store.head();
    const task = { name, head, keepSettings, limit, base: live.running?.base, filter: filterOptionsOf(config) };
    const recent = traffic.capacity > 0 ? traffic.list() : undefined;
    return reader.run(2 * rulesIn(head) + rulesInUpload(upload), 'preview', { ...task, recent }, upload);
  }

  /** Learns a model from the moderators' decisions and this gateway's recent traffic. It stores nothing. */
  async learn(decisions: Decisions, options: LearningOptions): Promise<Learned> {
    const { store, live, traffic, reader } = this.#parts;
    const head = await store.head();
    return reader.run(rulesIn(head), 'learn', head, live.running?.base, decisions, traffic.withSenders(), options);
  }

  export(content: Content, format: ExportFormat) {
    return this.#parts.reader.run(content.rules + content.allow, 'export', content, format);
  }

  async recover(from: 'gateway' | 'redis', by: string): Promise<Recovered> {
    const { store, live, writer, log } = this.#parts;
    const own = live.running?.head;
    const gateways = await store.fleet.live();
    const stored = await store.revisionId();
    const anyAhead = (own && isAhead(own, stored)) || gateways.some((each) => statusOf(each, stored).state === 'ahead');
    if (!anyAhead)
      throw new HushgateError('conflict', 'Redis has all that the gateways run; there is nothing to recover');
    if (from === 'gateway' && !own)
      throw new HushgateError('conflict', 'this gateway has no dictionaries; try another');
    const revision = await (own && from === 'gateway'
      ? writer.run(rulesIn(own), 'recover', own, by)
      : recoverFromRedis(store, own));
    log.warn({ from, by, revision }, 'Recovered the dictionaries');
    return { revision };
  }

  /**
   * With `wait`, waits until the gateways run a revision and reports which do. The wait ends if the request is closed.
   */
  async rollout(revision: number, { wait, timeout }: WaitQuery, signal: AbortSignal): Promise<Rollout> {
    const { store, follower, config } = this.#parts;
    void follower.check();
    if (!wait) return {};
    const timeoutMs = duration.read(timeout ?? '') ?? config.waitTimeout;
    const self = () => this.self({ revision: Math.max(revision, this.#parts.heartbeat.report.revision ?? 0) });
    return awaitRollout(store, revision, { self, timeoutMs, signal });
  }

  /** Resolves when this gateway runs all that Redis had at the time of the call. */
  catchUp(): Promise<void> {
    return this.#parts.follower.check();
  }

  /** Returns this gateway's status. If `stored` has no stamp, the gateway's own stamp is assumed to be right. */
  self(stored: Partial<RevisionId>): GatewayStatus {
    const { report } = this.#parts.heartbeat;
    const revisionId = { revision: report.revision ?? 0, stamp: report.stamp, ...stored };
    return statusOf({ ...report, seenAt: Date.now() }, revisionId);
  }

  /** Estimates how many rules a change must read: the current ones, and those of the revision that it goes back to. */
  async #sizeOf(name: string, revision = 0): Promise<number> {
    const history = await this.#parts.store.history(name);
    const entries = [history.at(0), history.find(({ change }) => change.revision <= revision)];
    return entries.reduce((sum, entry) => sum + (entry?.content ? entry.content.rules + entry.content.allow : 0), 0);
  }

  async #write(event: string, { by }: Author, work: () => Promise<Written>): Promise<Written> {
    const notes = await this.prepareStore(by);
    const written = await work();
    this.#parts.log.info({ dictionary: written.name, revision: written.revision, rules: written.rules, by }, event);
    return { ...written, warnings: [...notes, ...written.warnings] };
  }

  /**
   * Restores any revisions that this gateway runs and Redis has lost. Otherwise a write to one dictionary would also
   * roll back all the others.
   */
  async prepareStore(by: string): Promise<string[]> {
    const { store, live, writer, follower, log } = this.#parts;
    if (!live.running && (await store.revisionId()).revision === 0) await follower.check();
    const own = live.running?.head;
    const revisionId = await store.revisionId();
    if (!own && revisionId.revision === 0) {
      throw new HushgateError('unavailable', `the store is not set up yet (${follower.fault ?? 'try again'})`);
    }
    if (!own || !isAhead(own, revisionId)) return [];

    const stored = await store.head();
    if (!isAhead(own, stored)) return [];
    if (!hasOnlyBuiltins(stored) && lastChangeOf(stored) > lastChangeOf(own)) {
      throw new HushgateError(
        'conflict',
        `this gateway (revision ${own.revision}) and Redis (revision ${stored.revision}) each have changes that the ` +
          'other lacks; choose with "hushgate dict recover --from gateway" or "--from redis"',
      );
    }
    await writer.run(rulesIn(own), 'recover', own, by);
    log.warn({ revision: own.revision, storedRevision: stored.revision, by }, 'Recovered the dictionaries');
    return [`Redis had fallen back to revision ${stored.revision}; revision ${own.revision} was restored first`];
  }
}
