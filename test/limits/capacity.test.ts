import { expect, test } from 'vitest';
import { Capacity } from '../../gateway/connections/capacity.ts';
import { loadConfig } from '../../shared/settings/config.ts';

function open(settings, openFiles = Infinity) {
  const capacity = new Capacity(loadConfig(settings, {}), openFiles);
  const evicted = [];
  let arrivals = 0;
  const arrive = () => capacity.enter(evicted.push.bind(evicted, arrivals++));
  /** Connects until the first refusal, and gives the places and that refusal. */
  function fill(identityOf) {
    for (const places = []; ; ) {
      const identity = identityOf(places.length);
      const refusal = capacity.refusalOfAnyone() ?? capacity.refusalOf(identity);
      if (refusal) return { places, refusal: refusal.message };
      places.push(arrive());
      capacity.assign(places.at(-1), identity);
    }
  }
  return { capacity, evicted, arrive, fill };
}
const player = (sub) => ({ role: 'player', sub });

test('one player gets half of the places, all players nine tenths, and servers the rest', () => {
  const { fill } = open({ maxConnections: '1000' });
  expect(fill(() => player('ann')).places).toHaveLength(500);
  expect(fill(() => player('bob')).places).toHaveLength(10);
  expect(fill((n) => player(`p${n}`)).places).toHaveLength(390);
  expect(fill(() => ({ role: 'server', sub: 'game' })).places).toHaveLength(100);
});

test('a set limit for each player always holds, and a place that is left is free again', () => {
  const { capacity, fill } = open({ playerConnections: '3' });
  const { places, refusal } = fill(() => player('ann'));
  expect(refusal).toContain('3 connections (HUSHGATE_PLAYER_CONNECTIONS)');
  capacity.leave(places[0]);
  capacity.leave(places[0]);
  expect(fill(() => player('ann')).places).toHaveLength(1);
});

test('clients without a token make room, oldest first', () => {
  const few = open({ maxUnauthenticated: '5' });
  for (let n = 0; n < 7; n++) few.arrive();
  expect(few.evicted).toEqual([0, 1]);

  const { arrive, fill } = open({ maxConnections: '100' });
  for (let n = 0; n < 100; n++) arrive();
  expect(fill(() => ({ role: 'server', sub: 'game' })).places).toHaveLength(95);
});

test('the limit on open files lowers the limit on connections', () => {
  const { places, refusal } = open({}, 1024).fill(() => ({ role: 'server', sub: 'game' }));
  expect(places).toHaveLength(896);
  expect(refusal).toContain('ulimit -n');
});
