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
import type { Author } from '../../shared/dictionary/store/change.ts';
import { editDictionary } from '../../shared/dictionary/store/edit.ts';
import { statusOf } from '../../shared/dictionary/store/fleet.ts';
import { type Content, type Head, isAhead, isBlank, type Mark, rulesIn } from '../../shared/dictionary/store/layout.ts';
import { recoverFromRedis } from '../../shared/dictionary/store/recover.ts';
import type { Store } from '../../shared/dictionary/store/store.ts';
import { HushgateError } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import type { Config } from '../../shared/settings/config.ts';
import { duration } from '../../shared/settings/setting.ts';
import type { Lane } from '../../workers/compiling/lane.ts';
import type { Upload } from '../../workers/compiling/upload.ts';
import { filterOptionsOf } from '../moderation/filter-options.ts';
import type { Follower } from './follower.ts';
import type { Heart } from './heartbeat.ts';
import type { Live } from './live.ts';
import type { RecentTraffic } from './recent-traffic.ts';
import { awaitRollout } from './rollout.ts';

interface DeskParts {
  config: Config;
  log: Log;
  store: Store;
  live: Live;
  follower: Follower;
  heart: Heart;
  traffic: RecentTraffic;
  writer: Lane;
  reader: Lane;
}

/** A short term and its line end. */
const BYTES_A_RULE = 8;
const rulesInUpload = ({ pages }: Upload) => pages.reduce((sum, { length }) => sum + length, 0) / BYTES_A_RULE;

const lastChangeOf = ({ versions }: Head) => Math.max(0, ...versions.map(({ at }) => at));

const MAX_LIGHT_ENTRIES = 200;

/** Whether an edit is checked in a moment. If so it stays on the event loop, and never waits behind an upload. */
function isLight({ add = [], remove = [], allow = [], disallow = [] }: Patch): boolean {
  const entries = [add, remove, allow, disallow].flat();
  const isPlain = (rule: (typeof entries)[number]) => typeof rule === 'string' || ('term' in rule && !rule.aliases);
  return entries.length <= MAX_LIGHT_ENTRIES && entries.every(isPlain);
}

/** What operators ask of a gateway. Whatever grows with a dictionary's size goes to a thread. */
export class Desk {
  readonly #parts: DeskParts;

  constructor(parts: DeskParts) {
    this.#parts = parts;
  }

  push(name: string, upload: Upload, { force, keepSettings }: PushQuery, author: Author): Promise<Written> {
    const rules = rulesInUpload(upload);
    return this.#write('Pushed a dictionary', author, async () =>
      this.#parts.writer.run(rules + (await this.#sizeOf(name)), 'push', name, upload, { force, keepSettings }, author),
    );
  }

  edit(name: string, patch: Patch, author: Author): Promise<Written> {
    const { store, writer } = this.#parts;
    return this.#write('Edited a dictionary', author, async () =>
      isLight(patch)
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
    const order = { name, head, keepSettings, limit, base: live.running?.base, filter: filterOptionsOf(config) };
    const recent = traffic.capacity > 0 ? traffic.list() : undefined;
    return reader.run(2 * rulesIn(head) + rulesInUpload(upload), 'preview', { ...order, recent }, upload);
  }

  export(content: Content, format: ExportFormat) {
    return this.#parts.reader.run(content.rules + content.allow, 'export', content, format);
  }

  async recover(from: 'gateway' | 'redis', by: string): Promise<Recovered> {
    const { store, live, writer, log } = this.#parts;
    const own = live.running?.head;
    const gateways = await store.fleet.live();
    const stored = await store.mark();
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

  /** With `wait`, how far a revision got. The wait also ends with the request. */
  async rollout(revision: number, { wait, timeout }: WaitQuery, signal: AbortSignal): Promise<Rollout> {
    const { store, follower, config } = this.#parts;
    void follower.check();
    if (!wait) return {};
    const timeoutMs = duration.read(timeout ?? '') ?? config.waitTimeout;
    const self = () => this.self({ revision: Math.max(revision, this.#parts.heart.heartbeat.revision ?? 0) });
    return awaitRollout(store, revision, { self, timeoutMs, signal });
  }

  /** This gateway's status. Without a stamp to compare, its own is taken as right. */
  self(stored: Partial<Mark>): GatewayStatus {
    const { heartbeat } = this.#parts.heart;
    const mark = { revision: heartbeat.revision ?? 0, stamp: heartbeat.stamp, ...stored };
    return statusOf({ ...heartbeat, seenAt: Date.now() }, mark);
  }

  /** About how many rules a change must read: those there now, and those at the revision that it goes back to. */
  async #sizeOf(name: string, revision = 0): Promise<number> {
    const history = await this.#parts.store.history(name);
    const entries = [history.at(0), history.find(({ change }) => change.revision <= revision)];
    return entries.reduce((sum, entry) => sum + (entry?.content ? entry.content.rules + entry.content.allow : 0), 0);
  }

  async #write(event: string, { by }: Author, work: () => Promise<Written>): Promise<Written> {
    const notes = await this.#prepareStore(by);
    const written = await work();
    this.#parts.log.info({ dictionary: written.name, revision: written.revision, rules: written.rules, by }, event);
    return { ...written, warnings: [...notes, ...written.warnings] };
  }

  /** A write changes only what it names. So if Redis has lost what this gateway runs, that is put back first. */
  async #prepareStore(by: string): Promise<string[]> {
    const { store, live, writer, follower, log } = this.#parts;
    if (!live.running && (await store.mark()).revision === 0) await follower.check();
    const own = live.running?.head;
    const mark = await store.mark();
    if (!own && mark.revision === 0) {
      throw new HushgateError('unavailable', `the store is not set up yet (${follower.fault ?? 'try again'})`);
    }
    if (!own || !isAhead(own, mark)) return [];

    const stored = await store.head();
    if (!isAhead(own, stored)) return [];
    if (!isBlank(stored) && lastChangeOf(stored) > lastChangeOf(own)) {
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
