/** Writes alerts as one JSON body that both Slack's and Discord's incoming webhooks accept. */
import type { Incident } from '../../../shared/queue/api.ts';

const MAX_QUOTED = 140;
const MAX_NAME = 40;
/** Discord's flag that keeps it from showing previews of links. */
const SUPPRESS_EMBEDS = 4;

const LOOK_ALIKES: Record<string, string> = { '@': '＠', '<': '‹', '>': '›', '&': '＆', '`': 'ʼ' };

/**
 * Makes a user's text or name harmless in both services. It becomes one line of code, in which no markup is read, and
 * it loses the signs that mentions are made of. Dots are bracketed so that a scam's link cannot be clicked.
 */
function quoted(text: string, maxLength: number): string {
  const characters = [
    ...text
      .slice(0, 4 * maxLength)
      .toWellFormed()
      .replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ')
      .trim(),
  ];
  const line = characters.length > maxLength ? `${characters.slice(0, maxLength - 1).join('')}…` : characters.join('');
  const plain = line.replace(/[@<>&`]/g, (sign) => LOOK_ALIKES[sign]).replace(/\.(?=\S)|:(?=\/\/)/g, '[$&]');
  return `\`${plain || ' '}\``;
}

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;

export function incidentLine({ kind, cases, users, rooms, reports, worst }: Incident): string {
  const sender = worst.user === null ? 'an unnamed sender' : quoted(worst.user, MAX_NAME);
  const messages = counted(cases, 'message');
  const what = {
    wave: `A wave of ${messages} from ${counted(users, 'sender')}`,
    held: `${counted(cases, 'held message')} from ${sender}`,
    report: `${counted(reports, 'report')} about ${sender}`,
    sender: `${messages} from ${sender}`,
    appeal: `An appeal from ${sender}`,
  }[kind];
  const room = rooms[0]?.room;
  return `${what}${room ? ` in ${quoted(room, MAX_NAME)}` : ''}: ${quoted(worst.masked, MAX_QUOTED)}`;
}

export const timeOutLine = (count: number, leftMs: number): string =>
  `${counted(count, 'held message')} will time out soon, the first in ${Math.max(1, Math.round(leftMs / 1000))} s.`;

/** Slack reads `text` and Discord reads `content`. Each ignores the other's fields. */
export function alertBody(lines: string[]): string {
  const text = ['hushgate needs a moderator.', ...lines].join('\n');
  return JSON.stringify({
    text,
    unfurl_links: false,
    content: text,
    allowed_mentions: { parse: [] },
    flags: SUPPRESS_EMBEDS,
  });
}
