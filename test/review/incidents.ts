/** What the tests of incidents, undo and reports share. */
import { expect, onTestFinished, vi } from 'vitest';
import { connectWs } from '../harness/clients.ts';
import { tokenFor } from '../harness/gateway.ts';
import { moderator, shipped, unique } from './fleet.ts';

let sentences = 0;

/** Returns a long text that is like no other from this function, so that tests on one fleet never share a wave. */
export function sentence(): string {
  let state = ++sentences * 7919;
  const letter = () => {
    state = (state * 48_271) % 0x7fffffff;
    return String.fromCharCode(97 + (state % 26));
  };
  return Array.from({ length: 8 }, () => Array.from({ length: 6 }, letter).join('')).join(' ');
}

/** Makes the messages of a raid, each from another sender and with a small change. */
export function raidOf(text: string, count: number, room: string) {
  const stem = unique('raider');
  return Array.from({ length: count }, (_, n) => ({
    user: `${stem}-${n}`,
    room,
    text: n % 2 === 0 ? `${text} ${n}` : `${text.toUpperCase()}!!`,
  }));
}

/** Publishes messages in order, waits until their cases are in Redis, and returns their ids. */
export async function publish(gateway, messages): Promise<string[]> {
  const client = await connectWs(gateway, await tokenFor('server'));
  const verdicts = await Promise.all(messages.map((each) => client.request({ type: 'publish', ...each })));
  client.close();
  expect(verdicts.filter(({ type }) => type !== 'verdict')).toEqual([]);
  await shipped(gateway);
  return verdicts.map(({ messageId }) => messageId);
}

export async function player(gateway, sub: string, room?: string, connect = connectWs) {
  const client = await connect(gateway, await tokenFor('player', { sub }));
  onTestFinished(client.close);
  if (room) await client.request({ type: 'join', room });
  return client;
}

export function incidentModerator(gateway, sub = 'mia', limitedTo?: string[]) {
  const token = tokenFor('moderator', { sub, limitedTo });
  const call = async (method, path, body?) => gateway.call(method, path, body, { token: await token });
  async function succeed(method, path, json?) {
    const { status, body } = await call(method, path, json);
    expect(status, JSON.stringify(body)).toBe(200);
    return body;
  }
  async function incidents() {
    const all = [];
    for (let after = ''; after !== null; ) {
      const page = await succeed('GET', `/v1/incidents?limit=200${after && `&after=${after}`}`);
      all.push(...page.incidents);
      after = page.next;
    }
    return all;
  }
  const incidentsIn = async (name: string) =>
    (await incidents()).filter(({ rooms }) => rooms.some(({ room }) => room === name));
  return {
    ...moderator(gateway, sub),
    call,
    incidents,
    incidentsIn,
    post: (path, json?) => succeed('POST', path, json),
    /** Waits for the most urgent incident of a room, and claims it. */
    async claimIn(room: string, body = {}) {
      const { id } = await vi.waitUntil(async () => (await incidentsIn(room))[0], 20_000);
      return succeed('POST', `/v1/incidents/${id}/claim`, body);
    },
    resolve: ({ incident, lease }, decision, more = {}) =>
      succeed('POST', `/v1/incidents/${incident.id}/decision`, { lease, decision, ...more }),
    undo: ({ undo }) => call('POST', '/v1/undo', { undo }),
    sanctionsOf: async (user: string) => (await succeed('GET', `/v1/users/${user}`)).sanctions,
  };
}
