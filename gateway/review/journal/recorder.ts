import type { JournalRecord } from '../../../shared/queue/journal-format.ts';
import type { Checked } from '../../moderation/checked.ts';
import { quote } from '../../moderation/quote.ts';
import type { CaseRequest } from './case-request.ts';
import type { RoomContext } from './room-context.ts';

/** Turns requests for cases into journal records. It runs on the event loop, so it writes their JSON by hand. */
export class Recorder {
  readonly #context: RoomContext;
  readonly #pointsOf: (request: CaseRequest) => number;
  /** For each observed message that is about to get a case, this holds the messages that came before it. */
  readonly #earlier = new Map<CaseRequest, string>();

  constructor(context: RoomContext, pointsOf: (request: CaseRequest) => number = () => 0) {
    this.#pointsOf = pointsOf;
    this.#context = context;
  }

  /** Call it for a batch's messages in order, before `recordsOf`, because a case's context may be in its own batch. */
  observe(message: Checked & CaseRequest): void {
    if (message.reviewHitsJson !== undefined || message.additions !== undefined)
      this.#earlier.set(message, this.#context.jsonOf(message.room));
    this.#context.add(message);
  }

  /** A request that was not observed, such as a raid's first message, gets its room's latest messages as its context. */
  recordsOf(requests: readonly CaseRequest[]): JournalRecord[] {
    const records = requests.map((request) => {
      const context = this.#earlier.get(request) ?? this.#context.jsonOf(request.room);
      return {
        dataJson: dataJsonOf(request, this.#pointsOf(request)),
        extraJson: `{"format":2,${masksMemberOf(request)}"published":${request.published},"context":${context}}`,
      };
    });
    this.#earlier.clear();
    return records;
  }
}

/**
 * Writes a `CaseData`. A case about a message that was allowed has the action `flag`, which released bots know. A
 * shadowed user's message counts as blocked, so that no decision delivers it.
 */
function dataJsonOf(request: CaseRequest, points: number): string {
  const action = request.shadow ? 'block' : request.action === 'allow' ? 'flag' : request.action;
  const meta = request.metaJson === undefined ? '' : `,"meta":${request.metaJson}`;
  const totalHits = request.hitDetails?.totalHits;
  const more = totalHits === undefined ? request.additions : { ...request.additions, totalHits };
  const additions = more === undefined ? '' : JSON.stringify(more).slice(1, -1);
  return (
    `{"schema":1,"messageId":${quote(request.messageId)},"user":${quote(request.user)},"room":${quote(request.room)},` +
    `"text":${quote(request.text)},"masked":${quote(request.masked)},"action":"${action}",` +
    `"hits":${request.reviewHitsJson ?? '[]'},"revision":${request.revision},"at":${request.at}${meta}` +
    `${additions && ','}${additions}${points > 0 ? `,"points":${points}` : ''}}`
  );
}

function masksMemberOf({ hitDetails }: CaseRequest): string {
  if (hitDetails === undefined) return '';
  const { totalHits: _totalHits, ...masks } = hitDetails;
  return `"masks":${JSON.stringify(masks)},`;
}
