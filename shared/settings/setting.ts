/**
 * The declaration of one setting. Its other names come from its key: `maxFrameBytes` is also `--max-frame-bytes` and
 * `HUSHGATE_MAX_FRAME_BYTES`.
 */
export interface Setting<Value> {
  readonly help: string;
  /** The default, written as a user would type it. Without a default, the value is `undefined` until it is set. */
  readonly fallback: string | undefined;
  readonly kind: Kind<Value>;
}

/** Says how to read one kind of value, and how to describe that kind in an error message. */
export interface Kind<Value> {
  readonly expected: string;
  /** Lists all allowed values, if they are few enough to show in `--help`. */
  readonly choices?: readonly string[];
  /** Parses the text, and returns `undefined` if it is not of this kind. */
  read(text: string): Value | undefined;
}

export function setting<Value>(kind: Kind<Value>, fallback: string, help: string): Setting<Value> {
  return { kind, fallback, help };
}

export function optional<Value>(kind: Kind<Value>, help: string): Setting<Value | undefined> {
  return { kind, fallback: undefined, help };
}

export const text: Kind<string> = { expected: 'some text', read: (value) => value };

export const secret: Kind<string> = {
  expected: '32 characters or more',
  read: (value) => (value.length >= 32 ? value : undefined),
};

const SWITCH_WORDS = new Map([
  ...['true', 'on', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'off', 'no', '0'].map((word) => [word, false] as const),
]);

export const onOff: Kind<boolean> = {
  expected: 'true or false',
  read: (value) => SWITCH_WORDS.get(value.toLowerCase()),
};

export function integer(min: number, max = Number.MAX_SAFE_INTEGER): Kind<number> {
  return {
    expected: `a whole number ${max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`}`,
    read: (value) => (/^\d+$/.test(value) && +value >= min && +value <= max ? +value : undefined),
  };
}

export function oneOf<const Word extends string>(...words: Word[]): Kind<Word> {
  return {
    expected: `one of ${words.join(', ')}`,
    choices: words,
    read: (value) => words.find((word) => word === value),
  };
}

/** Reads a list of values separated by commas. The word `none` means the empty list. */
export function listOf<Value>(kind: Kind<Value>): Kind<Value[]> {
  return {
    expected: `none, or a comma-separated list with each item ${kind.expected}`,
    read(value) {
      if (value === 'none') return [];
      const items = value.split(',').map((item) => (item.trim() ? kind.read(item.trim()) : undefined));
      return items.every((item) => item !== undefined) ? items : undefined;
    },
  };
}

function quantity(expected: string, units: Record<string, number>): Kind<number> {
  const factors = new Map(Object.entries(units));
  return {
    expected,
    read(value) {
      const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/.exec(value.toLowerCase()) ?? [];
      const result = Math.round(Number(amount) * (factors.get(unit) ?? Number.NaN));
      return Number.isSafeInteger(result) && result > 0 ? result : undefined;
    },
  };
}

/** Reads a length of time, and gives it in milliseconds. */
export const duration = quantity('a time such as 500ms, 10s, 5m, 12h or 30d', {
  '': 1,
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
});

/** Reads a size, and gives it in bytes. */
export const size = quantity('a size such as 4096, 128KiB, 4MiB or 1GiB', {
  '': 1,
  b: 1,
  kib: 2 ** 10,
  mib: 2 ** 20,
  gib: 2 ** 30,
});
