import { type Fingerprint, similarity } from '../../../shared/conduct/text/fingerprint.ts';
import type { IncidentKind } from '../../../shared/queue/api.ts';
import {
  type GroupedCase,
  LESSER_CASES,
  LESSER_WINDOW_MS,
  placementOf,
  subjectOf,
  WAVE_WINDOW_MS,
  type WaveCandidate,
  waveCandidateOf,
} from '../../../shared/queue/incidents/rules.ts';

interface Incident {
  kind: IncidentKind;
  cases: number;
}

interface CountedCase {
  user: string | null;
  at: number;
  incident?: Incident;
}

/** Messages with nearly the same text. They are a wave once `wave` has cases. */
interface Copies {
  first: Fingerprint;
  recent: CountedCase[];
  wave: Incident;
}

/**
 * Counts the incidents that some cases would make if nobody decided any, without Redis. It follows the same steps as
 * `lua/incidents/grouping.lua`, and a test holds the two to the same results.
 */
export class IncidentCounter {
  readonly #counts = { wave: 0, held: 0, report: 0, sender: 0, appeal: 0 };
  readonly #incidents = new Map<string, Incident>();
  readonly #index = new Map<number, { copies: Copies; latest: Fingerprint; at: number }>();
  readonly #lesser = new Map<string, CountedCase[]>();

  get counts(): Record<IncidentKind | 'total', number> {
    return { ...this.#counts, total: Object.values(this.#counts).reduce((sum, count) => sum + count) };
  }

  /** Takes the cases in the order of their times. */
  add(data: GroupedCase): void {
    const each: CountedCase = { user: data.user, at: data.at };
    const candidate = waveCandidateOf(data);
    if (candidate) this.#matchWave(each, candidate);
    if (each.incident) return;

    const placement = placementOf(data);
    if (!placement && data.user === null) return;
    const { kind, subject } = placement ?? { kind: 'sender', subject: subjectOf(data) };
    const incident = this.#incidents.get(`${kind} ${subject}`) ?? { kind, cases: 0 };
    this.#incidents.set(`${kind} ${subject}`, incident);
    const isRoutine = ({ incident, at }: CountedCase) => !incident && each.at - at <= LESSER_WINDOW_MS;
    const cases = [...(kind === 'sender' ? (this.#lesser.get(subject) ?? []).filter(isRoutine) : []), each];
    if (placement || incident.cases > 0 || cases.length >= LESSER_CASES) this.#join(incident, cases);
    else this.#lesser.set(subject, cases);
  }

  #matchWave(each: CountedCase, { fingerprint, keys, least, senders }: WaveCandidate): void {
    const sizeOf = ({ wave, recent }: Copies) => (wave.cases > 0 ? 1e9 + wave.cases : recent.length);
    let copies: Copies | undefined;
    for (const key of keys) {
      const entry = this.#index.get(key);
      if (!entry || Math.abs(each.at - entry.at) >= WAVE_WINDOW_MS) continue;
      const likeFirst = similarity(fingerprint, entry.copies.first);
      const isLikeLatest = likeFirst >= least / 2 && similarity(fingerprint, entry.latest) >= least;
      if ((likeFirst >= least || isLikeLatest) && (!copies || sizeOf(entry.copies) > sizeOf(copies)))
        copies = entry.copies;
    }
    copies ??= { first: fingerprint, recent: [], wave: { kind: 'wave', cases: 0 } };
    for (const key of keys) this.#index.set(key, { copies, latest: fingerprint, at: each.at });
    copies.recent = [...copies.recent.filter(({ at }) => each.at - at <= WAVE_WINDOW_MS).slice(-999), each];
    if (copies.wave.cases > 0 || new Set(copies.recent.map(({ user }) => user)).size >= senders)
      this.#join(copies.wave, copies.recent.splice(0));
  }

  #join(incident: Incident, cases: CountedCase[]): void {
    for (const each of cases) {
      if (each.incident && --each.incident.cases === 0) this.#counts[each.incident.kind]--;
      if (incident.cases++ === 0) this.#counts[incident.kind]++;
      each.incident = incident;
    }
  }
}
