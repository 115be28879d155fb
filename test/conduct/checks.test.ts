import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../bench/workload.ts';
import { Senders } from '../../shared/conduct/senders.ts';
import { builtinDictionaries, createModerator } from '../../shared/index.ts';

const START = Date.UTC(2026, 0, 1);
const dictionaries = [
  {
    name: 'chat',
    rules: [
      { term: 'idiot', category: 'insult', severity: 2 },
      { term: 'dipshit', category: 'insult', severity: 2 },
      { term: 'moron', category: 'insult', severity: 2 },
      { term: '傻逼', category: 'insult', severity: 2 },
      { term: 'shit', category: 'profanity', severity: 2 },
      { term: 'gook', category: 'slur', severity: 3, action: 'block' },
      { term: 'you all stink', category: 'insult', severity: 1 },
    ],
  },
];
const COMMUNITY = { extends: 'community' };
const ADVERT = 'best prices on gold and rare mounts, whisper me for the list';

/** Sends texts at even intervals, and returns the results. `about` may be a function of the position. */
function send(
  texts,
  everyMs,
  { policy = COMMUNITY, about = {}, moderator = createModerator({ dictionaries, policy }) } = {},
) {
  return texts.map((text, index) =>
    moderator.check({
      text,
      user: 'ann',
      room: 'lobby',
      at: START + index * everyMs,
      ...(typeof about === 'function' ? about(index) : about),
    }),
  );
}
const times = (count, make) =>
  Array.from({ length: count }, (_, index) => (typeof make === 'string' ? make : make(index)));
const passed = (results) => results.filter(({ action }) => action !== 'hold' && action !== 'block').length;
const crowd = { about: (index) => ({ user: `user-${index}` }) };
const one = (text, options?) => send([text], 0, options)[0];

describe('flood', () => {
  test('stops a burst, and says how long to wait', () => {
    const moderator = createModerator({ dictionaries, policy: COMMUNITY });
    const results = send(times(30, String), 200, { moderator });
    expect(passed(results)).toBe(10);
    const { action, checks, retryAfterMs } = results[29];
    expect({ action, checks }).toEqual({ action: 'block', checks: ['flood'] });
    expect(moderator.check({ text: 'sorry', user: 'ann', at: START + 29 * 200 + retryAfterMs }).action).toBe('allow');
  });

  test('spares fast typing, and a crowd', () => {
    expect(passed(send(times(40, String), 900))).toBe(40);
    expect(passed(send(times(200, String), 1, crowd))).toBe(200);
  });

  test('does not count a retry, and does not let one undo a block', () => {
    expect(passed(send(times(30, ADVERT), 10, { about: { messageId: 'same' } }))).toBe(30);
    const results = send(times(6, ADVERT), 1000, { about: (index) => ({ messageId: `m${Math.min(index, 4)}` }) });
    expect(results.slice(3).map(({ action }) => action)).toEqual(['allow', 'block', 'block']);
  });
});

describe('slow', () => {
  const policy = { rooms: [{ match: 'news-*', slow: { intervalMs: 10_000 } }] };

  test('makes a sender wait, in the rooms that ask for it', () => {
    const results = send(times(4, String), 4000, { policy, about: { room: 'news-1' } });
    expect(results.map(({ retryAfterMs }) => retryAfterMs)).toEqual([undefined, 6000, 2000, undefined]);
    expect(passed(send(times(4, String), 10, { policy }))).toBe(4);
  });

  test('accepts the same message after the wait', () => {
    const about = (index) => ({ room: 'news-1', messageId: index === 0 ? 'first' : 'second' });
    expect(send(['a', 'b', 'b'], 5000, { policy, about }).map(({ action }) => action)).toEqual([
      'allow',
      'block',
      'allow',
    ]);
  });
});

describe('repeat', () => {
  test.each([
    ['the same text', () => ADVERT],
    ['a changed ending', (index) => `${ADVERT} ${index * 7919}`],
    ['digits for letters', (index) => (index % 2 ? ADVERT.replaceAll('e', '3').replaceAll('o', '0') : ADVERT)],
    ['padding', (index) => [...ADVERT].join(['', ' ', '.', '\u200b'][index % 4])],
    [
      'full-width letters',
      (index) => (index % 2 ? ADVERT.replace(/[a-z]/g, (c) => String.fromCharCode(c.charCodeAt(0) + 0xfee0)) : ADVERT),
    ],
    ['Chinese', (index) => `出售稀有坐骑和金币，价格最低，需要的私聊${index}`],
    ['a short link', (index) => `bit.ly/x${index}`.replace(/\d+$/, 'abc')],
  ])('stops %s, in any rooms', (_name, make) => {
    expect(passed(send(times(20, make), 5000, { about: (index) => ({ room: `room-${index}` }) }))).toBe(4);
  });

  test('sees an advert between small talk', () => {
    const talk = [
      'how is everyone doing today',
      'that boss was really hard',
      'who wants to trade later',
      'nice weather over here',
    ];
    const results = send(
      times(16, (index) => (index % 2 ? talk[(index >> 1) % 4] : ADVERT)),
      3000,
    );
    expect(results.filter(({ checks }) => checks.includes('repeat'))).toHaveLength(4);
  });

  test('stops a slow advert with a link sooner than a slow chant', () => {
    expect(passed(send(times(8, 'cheap gold at shop.example.com'), 40_000))).toBe(4);
    expect(passed(send(times(8, 'one more round please'), 40_000))).toBe(8);
  });

  test.each(['gg', '?', 'PogChamp PogChamp PogChamp', '哈哈哈哈哈哈哈哈', '666666666', '😂😂😂'])(
    'spares %s',
    (text) => {
      expect(passed(send(times(20, text), 2000))).toBe(20);
    },
  );
});

describe('raid', () => {
  test.each([
    ['an insult', (index) => `the streamer is an idiot, all of you should go ${index}`],
    ['a link', (index) => `free skins for everyone at gift${index}.example.com/claim hurry`],
    ['a link alone', () => 'https://discord.gg/abcdefg'],
    ['a disguised link', () => 'get your free nitro at nitrogift (dot) com today'],
    ['a number', (index) => `work from home and earn daily, call +1 415 555 01${10 + index}`],
    ['a messenger id', (index) => `crypto signals that always win, telegram @profit_king${index}`],
    ['a Chinese contact', (index) => `兼职刷单日结三百，加薇信 jz${index}8812`],
    ['a QQ group', () => '内部福利群 扣扣 839201756'],
  ])('holds %s from the fifth sender on', (_name, make) => {
    const results = send(times(40, make), 500, crowd);
    expect(passed(results)).toBe(4);
    expect(results[39]).toMatchObject({ action: 'hold', checks: ['raid'] });
  });

  test.each([
    'holy shit',
    'SPAM THIS FLOWER TO GIVE THE TEAM POWER',
    '666666666',
    '主播太厉害了吧',
    'the score is 2.5 to 1.5',
  ])("spares a crowd's %s", (text) => expect(passed(send(times(200, text), 50, crowd))).toBe(200));

  test('spares different links, and the hosts that a policy allows', () => {
    const links = [
      'example.com/cats',
      'wiki.example.org/Dragon',
      'news.example.net/today',
      'maps.example.io/route',
      'foo.example.de/baz',
      'clips.example.tv/xyz',
    ];
    expect(
      passed(
        send(
          links.map((link) => `https://${link.replace('example', link.slice(-4).repeat(2).replace(/\W/g, ''))}`),
          500,
          crowd,
        ),
      ),
    ).toBe(6);
    const policy = { raid: { allow: ['example.com'] } };
    expect(passed(send(times(20, 'vote at https://poll.example.com/1'), 500, { ...crowd, policy }))).toBe(20);
    expect(passed(send(times(20, 'vote at https://example.com@evil.test/1'), 500, { ...crowd, policy }))).toBe(4);
  });

  test('spares people who each give their own contact', () => {
    const texts = [
      'add me on discord: moonfox#1234',
      'my discord is tankmain_77',
      'telegram @quiet_river',
      '我的微信是 lin8842',
      'whatsapp +44 7700 900123',
      'discord: healbot#9001 if you need a healer',
      '加我QQ 52817734',
    ];
    expect(passed(send(texts, 500, crowd))).toBe(texts.length);
  });

  test('ends after a quiet minute', () => {
    const about = (index) => ({ user: `user-${index}`, at: START + (index < 10 ? 0 : 61_000) });
    expect(
      send(times(11, 'see scam.example.com/win'), 0, { about })
        .slice(9)
        .map(({ action }) => action),
    ).toEqual(['hold', 'allow']);
  });
});

describe('split', () => {
  test.each([
    [['i', 'd', 'i', 'o', 't'], '*'],
    [['you are a mor', 'on'], '**'],
    [['ID', 'IOT lol'], '*** lol'],
    [['你是傻', '逼'], '*'],
    [['id ', ' iot'], ' ***'],
    [['dip', 'shit'], '****'],
  ])('masks the last piece of %j', (pieces, text) => {
    const results = send(pieces, 1500);
    expect(results.at(-1)).toMatchObject({ action: 'mask', text, checks: ['split'] });
    expect(pieces.join('').toLowerCase().replaceAll(' ', '')).toContain(results.at(-1).hits[0].term);
    expect(results.slice(0, -1).every(({ action }) => action === 'allow')).toBe(true);
  });

  test.each([[['go', 'ok']], [['you all', 'stink']], [['this', 'hit']], [['他真傻', '逼得我没办法']]])(
    'spares %j',
    (pieces) => {
      expect(send(pieces, 1000).flatMap(({ checks }) => checks)).toEqual([]);
    },
  );

  test('needs one sender, one room and a short pause', () => {
    for (const [everyMs, options] of [
      [1000, crowd],
      [1000, { about: (index) => ({ room: `r${index}` }) }],
      [60_000, {}],
    ])
      expect(send(['id', 'iot'], everyMs, options)[1].checks).toEqual([]);
  });
});

test.each([
  ['mentions', times(8, (index) => `@user${index}`).join(' ')],
  ['mentions', '@张三@李四@王五@赵六@孙七@周八@吴九'],
  ['mentions', times(8, (index) => `<@!12${index}>`).join('')],
  ['noise', `h${'\u0301\u0302\u0303\u0304'.repeat(6)}i`],
  ['noise', '█▓▒░'.repeat(40)],
  ['noise', `hi${'\n'.repeat(20)}there`],
  [undefined, '@ann @bob look at this'],
  [undefined, 'WHAT AN AMAZING PLAY THAT WAS'],
  [undefined, 'Tiếng Việt có nhiều dấu, và ภาษาไทยก็มีที่นี่ 👨‍👩‍👧‍👦'],
])('%s fires on %j, even with no user', (check, text) => {
  expect(one(text, { about: { user: undefined } }).checks).toEqual(check ? [check] : []);
});

test('shouting is noise if the policy says so', () => {
  expect(one('WHAT AN AMAZING PLAY THAT WAS', { policy: { noise: { shouting: true } } }).checks).toEqual(['noise']);
});

describe('links', () => {
  const LINK = 'look at https://cats.example.com/1';

  test('stops newcomers only, and nobody is one without joinedAt', () => {
    expect(one(LINK, { about: { joinedAt: START - 600_000 } })).toMatchObject({
      checks: ['links'],
      retryAfterMs: 3_000_000,
    });
    expect(one(LINK, { about: { joinedAt: START - 7_200_000 } }).action).toBe('allow');
    expect(one(LINK).action).toBe('allow');
  });

  test('allows listed hosts with their subdomains, and can mask the others', () => {
    const policy = { links: { allow: ['example.com'], action: 'mask' } };
    expect(one(LINK, { policy }).action).toBe('allow');
    expect(one('at notexample.com now', { policy }).text).toBe('at ************** now');
  });
});

describe('children', () => {
  const policy = { extends: 'children' };

  test.each(['see example.com', 'mail me: kid@example.com', 'call 415 555 0134', '加我微信 abc12345'])(
    'blocks %j',
    (text) => {
      expect(one(text, { policy })).toMatchObject({ action: 'block', checks: expect.arrayContaining(['links']) });
    },
  );

  test.each(['how old r u', 'Where do you live?', 'send me a pic', 'do u have snapchat', '你几岁了', '发张照片看看'])(
    'flags %j',
    (text) => {
      expect(one(text, { policy })).toMatchObject({ action: 'flag', text, checks: ['personal'] });
    },
  );

  test.each(['how old is this map', 'I have 1500 coins', 'where do dragons live', '这个怪多大伤害'])(
    'spares %j',
    (text) => {
      expect(one(text, { policy }).action).toBe('allow');
    },
  );
});

test('a lock lets only exempt and established senders write, until it ends', () => {
  const moderator = createModerator({ dictionaries, policy: { exempt: ['staff'] } });
  const check = (about) => moderator.check({ text: 'hello', room: 'lobby', at: START + 1000, ...about });
  check({ user: 'regular', at: START - 3_600_000 });
  moderator.restrict('lobby', { lock: { since: START, until: START + 60_000 } });
  expect(check({ user: 'stranger' })).toMatchObject({ action: 'block', checks: ['lockdown'], retryAfterMs: 59_000 });
  expect(check({ user: 'new', joinedAt: START - 1000 }).action).toBe('block');
  const others = [
    { user: 'regular' },
    { user: 'old', joinedAt: 1 },
    { user: 'mod', roles: ['staff'] },
    { user: 'stranger', room: 'other' },
    { user: 'stranger', at: START + 60_000 },
  ];
  expect(others.map((about) => check(about).action)).toEqual(times(5, 'allow'));
});

describe('a policy', () => {
  test('has overrides for rooms, and exempt roles that dictionaries still apply to', () => {
    const policy = { ...COMMUNITY, mentions: false, exempt: ['staff'], rooms: [{ match: 'trade-*', repeat: false }] };
    expect(passed(send(times(9, ADVERT), 5000, { policy, about: { room: 'trade-1' } }))).toBe(9);
    expect(passed(send(times(9, ADVERT), 5000, { policy }))).toBe(4);
    expect(one('@a '.repeat(20), { policy }).action).toBe('allow');
    expect(send(times(30, 'idiot'), 1, { policy, about: { roles: ['staff'] } })[29]).toMatchObject({
      text: '*****',
      checks: [],
    });
  });

  test('that is left out stops nothing', () => {
    expect(passed(send(times(200, ADVERT), 1, { moderator: createModerator({ dictionaries }) }))).toBe(200);
  });

  test('skips the checks that need a sender for a message with none', () => {
    expect(passed(send(times(50, 'win at scam.example.com'), 1, { about: { user: undefined } }))).toBe(50);
  });

  test('copes with a clock that runs backwards', () => {
    expect(passed(send(times(30, String), -5000))).toBe(30);
    expect(passed(send(times(30, String), -100))).toBe(10);
  });

  test.each([
    [{ extends: 'adults' }, 'policy.extends: must be one of "community", "children", not "adults"'],
    [{ flod: true }, 'policy: unknown field "flod"; the fields are extends,'],
    [{ flood: 5 }, 'policy.flood: must be true, false or an object of fields, not 5'],
    [{ flood: { messages: 0 } }, 'policy.flood.messages: must be a whole number from 1 to 30, not 0'],
    [{ flood: { action: 'kick' } }, 'policy.flood.action: must be one of "flag"'],
    [{ exempt: 'staff' }, 'policy.exempt: must be a list'],
    [{ links: { allow: ['https://a.com'] } }, 'policy.links.allow[0]: must be a host name'],
    [{ rooms: [{ repeat: false }] }, 'policy.rooms[0].match: is missing'],
    [{ rooms: [{ match: 'a', strikes: false }] }, 'policy.rooms[0]: unknown field "strikes"'],
    [{ strikes: { ladder: [{ points: 1, sanction: 'mute' }] } }, 'policy.strikes.ladder[0]: a mute needs "forMs"'],
    [JSON.parse('{"__proto__":{}}'), 'unknown field "__proto__"'],
    [[], 'policy: must be an object'],
  ])('%j is refused with its field and cause', (policy, message) => {
    expect(() => createModerator({ dictionaries, policy })).toThrow(message);
  });
});

test('a moderator remembers a bounded number of senders, and keeps the active ones', () => {
  const moderator = createModerator({ dictionaries, policy: COMMUNITY, maxSenders: 50 });
  const check = (user) => moderator.check({ text: 'hi', user, at: START }).action;
  for (let count = 0; count < 11; count++) check('quiet');
  const flooder = times(1000, (index) => [`visitor-${index}`, 'flooder'].map(check)[1]);
  expect(flooder.filter((action) => action === 'allow')).toHaveLength(10);
  expect(check('quiet')).toBe('allow');
});

test('the built-in lists find a word that is spelled letter by letter', () => {
  const moderator = createModerator({ dictionaries: builtinDictionaries(), policy: COMMUNITY });
  expect(send([...'fuck'], 800, { moderator })[3]).toMatchObject({ text: '*', checks: ['split'] });
});

test('the table of senders agrees with a Map through additions and removals', () => {
  const senders = new Senders(100_000);
  const VALUE = senders.reserve();
  const expected = new Map();
  const random = seededRandom(1);
  for (let step = 1; step <= 100_000; step++) {
    const user = `user-${Math.floor(random() * 60_000)}`;
    if (random() < 0.3) {
      senders.forget(user);
      expected.delete(user);
    } else {
      senders.select(user).set(VALUE, step);
      expected.set(user, step);
    }
  }
  expect(senders.size).toBe(expected.size);
  expect([...expected].filter(([user, value]) => senders.select(user).get(VALUE) !== value)).toEqual([]);
});
