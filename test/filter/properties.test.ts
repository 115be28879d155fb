import fc from 'fast-check';
import { expect, test } from 'vitest';
import { amend, compile } from '../../shared/filter/compile.ts';
import { openFilter } from '../../shared/filter/filter.ts';
import { createFilter } from '../../shared/index.ts';
import { openCleanTest } from '../../workers/matching/clearly-clean.ts';
import { spansOf } from './reference.ts';
import { awkwardTextNear, piecesNear, runs, scenes } from './texts.ts';

const segmenter = new Intl.Segmenter();

/** The terms as rules of every kind. */
function rulesFrom(terms) {
  const [first, second = 'k', ...rest] = terms;
  return [first, { term: second, gap: 2 }, { pair: [terms, ['k']], within: 3 }, { regex: 'k.' }, ...rest];
}

test('offsets never split a character, and hits come in order', () => {
  const property = fc.property(scenes(awkwardTextNear), ([terms, texts]) => {
    const filter = createFilter([{ name: 'd', rules: rulesFrom(terms) }]);
    for (const text of texts) {
      const boundaries = [...segmenter.segment(text)].map(({ index }) => index).concat(text.length);
      const { hits } = filter.check(text);
      expect(boundaries).toEqual(expect.arrayContaining(hits.flatMap(({ start, end }) => [start, end])));
      expect(hits.filter(({ start, end }) => start >= end)).toEqual([]);
      expect(hits).toEqual(hits.toSorted((a, b) => a.start - b.start));
    }
  });
  fc.assert(property, runs(300));
});

test('text outside hits never changes', () => {
  const property = fc.property(scenes(awkwardTextNear), ([terms, texts]) => {
    const rules = [...terms, { regex: 'k.' }];
    const filter = createFilter([{ name: 'd', rules }], { mask: { style: 'fixed', text: '' } });
    for (const text of texts) {
      const { hits, text: masked } = filter.check(text);
      const outside = text.split('').filter((_, at) => !hits.some(({ start, end }) => start <= at && at < end));
      expect(masked).toBe(outside.join(''));
    }
  });
  fc.assert(property, runs(300));
});

const TAGS = ['<b>', '</b>', '<color=#ff0000>', '[url=a.io]', '[/url]', '<:ask:55555>', '\x0304'];
const OTHER_MARKUP = ['§a', '&k', '&#115;', '||', '**', '[', '](a)', '\u202e', '\u202c', 'ㅂㅏ', ' dot ', '<', '>'];

test.each(['message', 'name'])('in a %s with markup, text outside hits never changes', (kind) => {
  const property = fc.property(
    scenes((terms) => piecesNear(terms, [...TAGS, ...OTHER_MARKUP])),
    ([terms, texts]) => {
      const rules = [...rulesFrom(terms), { detect: 'link' }];
      const filter = createFilter([{ name: 'd', rules }], { mask: { char: '░' } });
      for (const text of texts.map((pieces) => pieces.join(''))) {
        const { hits, text: masked } = filter.check(text, { kind });
        const isHit = (at) => hits.some(({ start, end }) => start <= at && at < end);
        // A character of a hit is masked, or is removed if it is invisible, or stays if it belongs to a tag.
        const pattern = text.split('').map((unit, at) => {
          const itself = `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
          if (!isHit(at)) return itself;
          return /\p{C}/u.test(unit) ? `[░${itself}]?` : `[░${itself}]`;
        });
        expect(masked).toMatch(RegExp(`^${pattern.join('')}$`));
      }
    },
  );
  fc.assert(property, runs(150));
});

test('a name has every hit that a message has', () => {
  const property = fc.property(scenes(), ([terms, texts]) => {
    const filter = createFilter([{ name: 'd', rules: terms }]);
    for (const text of texts) {
      const { hits } = filter.check(text, { kind: 'name' });
      const isMet = (hit) =>
        hits.some(({ term, start, end }) => term === hit.term && start < hit.end && hit.start < end);
      expect(filter.check(text).hits.filter((hit) => !isMet(hit))).toEqual([]);
    }
  });
  fc.assert(property, runs(150));
});

test('a host hits exactly itself and its subdomains among valid hosts', () => {
  const label = fc.stringMatching(/^[as5ä](-?[as5]){0,2}$/);
  const host = fc.array(label, { minLength: 1, maxLength: 3 }).map((labels) => `${labels.join('.')}.com`);
  const near = (listed) =>
    fc.tuple(
      fc.constant(listed),
      fc.oneof(
        host,
        fc.constant(listed),
        label.map((own) => own + listed),
        label.map((own) => `${own}.${listed}`),
        label.map((own) => `${listed}.${own}.net`),
        fc.constant(listed.replace('s', '5')),
        fc.constant(listed.replace('a', 'ä')),
      ),
    );
  const property = fc.property(host.chain(near), ([listed, typed]) => {
    const isSame = typed === listed || typed.endsWith(`.${listed}`);
    const text = `see https://${typed}/page now`;
    expect(createFilter([{ name: 'd', rules: [listed] }]).check(text).hits.length > 0).toBe(isSame);
    const allowing = createFilter([{ name: 'd', rules: [{ detect: 'link' }], allow: [listed] }]);
    expect(allowing.check(text).hits.length > 0).toBe(!isSame);
  });
  fc.assert(property, runs(200));
});

test('guards never excuse a word that is typed as written', () => {
  const property = fc.property(scenes(), ([terms, texts]) => {
    const filter = createFilter([{ name: 'd', rules: terms }]);
    for (const text of texts) {
      const { hits } = filter.check(text);
      const isCovered = (span) => hits.some((hit) => hit.start <= span.start && span.end <= hit.end);
      // Accents may make another word. A number or some single letters may be only a part of what was typed.
      const plain = terms
        .filter((term) => !/^\*?(5+|(. )+.)\*?$/.test(term))
        .flatMap((term) => spansOf(term, text, { evasions: false }))
        .filter(({ start, end }) => !/\p{M}/u.test(text.slice(start, end).normalize('NFD')));
      expect(plain.filter((span) => !isCovered(span))).toEqual([]);
    }
  });
  fc.assert(property, runs(300));
});

test('a verdict does not depend on the messages before it', () => {
  const property = fc.property(scenes(awkwardTextNear), ([terms, texts]) => {
    const open = () => createFilter([{ name: 'd', rules: rulesFrom(terms), allow: ['ask'] }]);
    const used = open();
    expect(texts.map((text) => used.check(text))).toEqual(texts.map((text) => open().check(text)));
  });
  fc.assert(property, runs(100));
});

test('the first pass finds what the pass over folded text does', () => {
  const property = fc.property(scenes(), ([terms, texts]) => {
    const filter = createFilter([{ name: 'd', rules: terms }]);
    // An invisible character at the end changes no hit, but sends the text round by the slow way.
    for (const text of texts) expect(filter.check(text).hits).toEqual(filter.check(`${text}\u200b`).hits);
  });
  fc.assert(property, runs(300));
});

test('the sieve clears only text in which the filter finds nothing', () => {
  let cleared = 0;
  const property = fc.property(fc.oneof(scenes(), scenes(awkwardTextNear)), ([[first, ...rest], texts]) => {
    const base = compile([{ name: 'd', rules: [first] }]);
    for (const add of [
      [],
      rest,
      [{ term: first, gap: 2 }],
      [{ term: first, homophones: true }],
      [{ regex: 'k.' }],
      [{ regex: '[as]+' }],
      [{ detect: 'link' }, { detect: 'email' }, { detect: 'number', minDigits: 3 }],
    ]) {
      const compiled = amend(base, [{ dictionary: 'd', add }]);
      const filter = openFilter(compiled);
      const clean = texts.filter(openCleanTest(compiled));
      expect(clean.flatMap((text) => filter.check(text).hits)).toEqual([]);
      cleared += clean.length;
    }
  });
  fc.assert(property, runs(100));
  expect(cleared).toBeGreaterThan(50);
});
