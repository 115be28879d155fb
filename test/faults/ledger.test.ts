import { describe, expect, test } from 'vitest';
import { Ledger } from './ledger.ts';

/** Alice sends one message of each kind and a last clean one. Bob is on her gateway, and Carol on another. */
function scene() {
  const ledger = new Ledger();
  const [alice, bob, carol] = ['A', 'A', 'B'].map((gateway, index) => ledger.join(`member ${index}`, gateway, 'lobby'));
  const sent = (['allow', 'mask', 'hold', 'block', 'allow'] as const).map((action) => ledger.send(alice, action));
  const [first, masked, held, blocked, last] = sent;
  const shown = [first.shown, masked.shown, last.shown];
  return {
    ledger,
    ...{ alice, bob, carol, first, masked, held, blocked, last },
    replies: sent.map(({ label, action, shown }) => ({ type: 'verdict', id: label, action, text: shown })),
    bobHears: [...shown],
    carolHears: [...shown],
    cases: [masked, held, blocked].map(({ text, shown }) => ({ text, masked: shown })),
    afterwards() {},
  };
}

function faultsAfter(change) {
  const s = scene();
  change(s);
  for (const reply of s.replies) s.ledger.answer(s.alice, reply);
  for (const { shown } of [s.first, s.masked, s.last]) s.ledger.hear(s.alice, shown);
  for (const text of s.bobHears) s.ledger.hear(s.bob, text);
  for (const text of s.carolHears) s.ledger.hear(s.carol, text);
  s.afterwards();
  return s.ledger.check(s.cases).map((fault) => fault.split(':')[0]);
}

const refuse = (reply) => Object.assign(reply, { type: 'error', code: 'unavailable' });

describe('the checker', () => {
  test.each([
    ['a word left unmasked in a room', 'unchecked', (s) => s.bobHears.push(s.masked.text)],
    ['a word left unmasked in a verdict', 'unchecked', (s) => Object.assign(s.replies[1], { text: s.masked.text })],
    ['a held message in a room', 'unchecked', (s) => s.bobHears.push(s.held.shown)],
    ['a blocked message in a room', 'unchecked', (s) => s.bobHears.push(s.blocked.shown)],
    ['a message that nobody sent', 'unchecked', (s) => s.bobHears.push('#99 says hello to all')],
    ['a refused message in a room', 'unchecked', (s) => refuse(s.replies[0])],
    ['a hit with no case', 'lost', (s) => s.cases.pop()],
    ['a message missed on the same gateway', 'lost', (s) => s.bobHears.pop()],
    ['a message missed on another gateway', 'lost', (s) => s.carolHears.pop()],
    ['a miss on the same gateway in an outage', 'lost', (s) => [s.ledger.beginOutage(), s.bobHears.pop()]],
    [
      'a gap from before an outage',
      'lost',
      (s) => [s.carolHears.shift(), Object.assign(s, { afterwards: () => s.ledger.beginOutage() })],
    ],
    ['a gap from before a member left', 'lost', (s) => [s.bobHears.shift(), Object.assign(s.bob, { open: false })]],
    [
      'a miss after an outage',
      'lost',
      (s) => {
        s.ledger.beginOutage()();
        const { label, shown } = s.ledger.send(s.alice, 'allow');
        s.replies.push({ type: 'verdict', id: label, action: 'allow', text: shown });
        s.afterwards = () => [s.alice, s.bob].map((link) => s.ledger.hear(link, shown));
      },
    ],
    ['two cases for one hit', 'doubled', (s) => s.cases.push(s.cases[0])],
    ['a message heard twice', 'doubled', (s) => s.bobHears.push(s.last.shown)],
    ['messages heard out of order', 'out of order', (s) => s.carolHears.reverse()],
    ['replies out of order', 'out of order', (s) => s.replies.reverse()],
    ['a second reply', 'out of order', (s) => s.replies.push(s.replies[0])],
    ['a case for a clean message', 'unfounded', (s) => s.cases.push({ text: s.first.text, masked: s.first.shown })],
    ['a case for a refused message', 'unfounded', (s) => refuse(s.replies[2])],
  ])('catches %s as %s', (_name, kind, change) => {
    expect(new Set(faultsAfter(change))).toEqual(new Set([kind]));
  });

  test.each([
    ['a clean run', () => {}],
    ['a miss on another gateway in an outage', (s) => [s.ledger.beginOutage(), s.carolHears.shift()]],
    ['what was on its way when a member left', (s) => [s.bobHears.pop(), Object.assign(s.bob, { open: false })]],
    ['a member who joined later', (s) => s.ledger.join('dave', 'A', 'lobby')],
    ['a case whose verdict never came', (s) => s.replies.splice(2)],
    ['no case where no verdict came', (s) => [s.replies.splice(2), s.cases.splice(1)]],
  ])('passes %s', (_name, change) => {
    expect(faultsAfter(change)).toEqual([]);
  });
});
