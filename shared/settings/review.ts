import { duration, integer, type Kind, oneOf, onOff, optional, setting, size } from './setting.ts';

const httpUrl: Kind<string> = {
  expected: 'an http:// or https:// URL with no user or password',
  read(value) {
    if (!/^https?:\/\//.test(value) || !URL.canParse(value)) return undefined;
    const { username, password } = new URL(value);
    return username || password ? undefined : value;
  },
};

/** Secrets as Standard Webhooks writes them. Gives their bytes. */
const webhookSecrets: Kind<Uint8Array[]> = {
  expected: 'whsec_ followed by 24 bytes or more in base64; during a rotation, several with commas between',
  read(value) {
    const secrets = value.split(',').map((each) => /^(?:whsec_)?([A-Za-z0-9+/]{32,}={0,2})$/.exec(each.trim())?.[1]);
    return secrets.every((each) => each !== undefined) ? secrets.map((each) => Buffer.from(each, 'base64')) : undefined;
  },
};

export const reviewSettings = {
  maxJournalBytes: setting(size, '1GiB', 'Largest journal on disk; past it, messages with hits get "unavailable"'),
  journalReplay: setting(duration, '60s', 'Time that shipped hits stay in the journal, in case Redis loses them'),
  maxWaitingCases: setting(integer(1), '5000000', 'Most cases waiting in Redis; past it, hits stay in the journal'),
  contextRooms: setting(integer(0), '20000', "Most rooms whose last messages are kept as a case's context; 0 for none"),
  rememberedMessages: setting(
    integer(0, 10_000_000),
    '50000',
    'Most recent messages kept in memory, for reports and the copies of a wave',
  ),
  reportLimit: setting(integer(1), '20', 'Most reports from one reporter in ten minutes'),
  lease: setting(duration, '2m', 'Time that a claimed case stays with its moderator, unless renewed'),
  holdTimeout: setting(duration, '30m', 'Time that a held message waits in the queue for a decision'),
  holdFallback: setting(oneOf('drop', 'deliver'), 'drop', 'What becomes of a held message that nobody decides in time'),
  autoMuteHits: optional(integer(1, 10_000), 'Mute a user who sends this many messages with hits within the window'),
  autoMuteWindow: setting(duration, '5m', 'Window in which hits count towards an automatic mute'),
  autoMuteFor: setting(duration, '10m', 'Length of an automatic mute'),
  caseRetention: setting(duration, '30d', 'Time that a decided case is kept'),
  auditRetention: setting(duration, '90d', 'Time that an entry stays in the audit log'),
  webhookUrl: optional(httpUrl, 'Where every decision is posted'),
  webhookSecret: optional(webhookSecrets, 'Signs webhooks: whsec_ and base64, as Standard Webhooks has it'),
  webhookUndos: setting(onOff, 'false', 'Also post a webhook when a decision is undone'),
  webhookBackoff: setting(duration, '5s', 'Wait before a failed webhook is tried again; it doubles each time'),
  alertUrl: optional(httpUrl, 'A Slack or Discord webhook that is told when a moderator is needed'),
};
