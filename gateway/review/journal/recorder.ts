import type { JournalRecord } from '../../../workers/shipping/records.ts';
import type { Checked } from '../../moderation/checked.ts';
import { quote } from '../../moderation/quote.ts';
import type { RoomContext } from './room-context.ts';

/** Turns messages with hits into journal records. It runs on the event loop, so it writes their JSON by hand. */
export class Recorder {
  readonly #context: RoomContext;
  /** For each hit that was observed and is not recorded yet, the messages that came before it. */
  readonly #earlier = new Map<Checked, string>();

  constructor(context: RoomContext) {
    this.#context = context;
  }

  /** Call it for a batch's messages in order, before `recordsOf`: a hit's context may be in its own batch. */
  observe(message: Checked): void {
    if (message.reviewHitsJson !== undefined) this.#earlier.set(message, this.#context.jsonOf(message.room));
    this.#context.add(message);
  }

  recordsOf(hits: readonly Checked[]): JournalRecord[] {
    const records = hits.map((hit) => ({
      dataJson: dataJsonOf(hit),
      extraJson: `{"published":${hit.published},"context":${this.#earlier.get(hit) ?? '[]'}}`,
    }));
    this.#earlier.clear();
    return records;
  }
}

/** A `CaseData`. */
function dataJsonOf(hit: Checked): string {
  const meta = hit.metaJson === undefined ? '' : `,"meta":${hit.metaJson}`;
  return (
    `{"schema":1,"messageId":${quote(hit.messageId)},"user":${quote(hit.user)},"room":${quote(hit.room)},` +
    `"text":${quote(hit.text)},"masked":${quote(hit.masked)},"action":"${hit.action}",` +
    `"hits":${hit.reviewHitsJson},"revision":${hit.revision},"at":${hit.at}${meta}}`
  );
}
