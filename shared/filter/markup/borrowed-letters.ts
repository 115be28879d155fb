// Two fancy-text alphabets borrow everyday Chinese, Thai and Hebrew characters for their shapes. Folding cannot change
// those, so they are read as Latin letters only where they stand in a mixture that no language has.

/** These are the characters for a to z. A dot stands for one that folds rightly anyway. */
const ALPHABETS = ['卂乃匚.乇千.卄丨ﾌҜㄥ爪几ㄖ卩.尺丂ㄒㄩ.山乂ㄚ乙', 'ค๒ς๔.Ŧﻮђเן..๓ภ๏ק..รՇยשฬאץչ'];
const LETTERS = new Map(
  ALPHABETS.flatMap((alphabet) =>
    [...alphabet].map((each, index) => [each, String.fromCharCode(0x61 + index)] as const),
  ),
);
LETTERS.delete('.');

export const BORROWED_LETTERS = [...LETTERS.keys()].join('');

/** A fancy word has characters from at least two of these groups. The rarest characters are in two groups. */
const GROUPS = [
  /[乃千爪几尺山乙丨]/,
  /[ค๒๔เ๓ภ๏รยฬ]/,
  /[ןקשאץ]/,
  /[ςђєгк]/,
  /[卂匚乇卄卩丂乂ﾌҜㄥㄖㄒㄩㄚᗪᎶᐯŦﻮɭՇչ]/,
  /[卂匚乇卄卩丂]/,
];
const REACH = 3;

/** Returns the Latin letter that the character at `at` imitates, or undefined if it is meant as itself. */
export function borrowedLetter(text: string, at: number): string | undefined {
  const around = text.slice(Math.max(0, at - REACH), at + REACH + 1);
  return GROUPS.filter((group) => group.test(around)).length > 1 ? LETTERS.get(text[at]) : undefined;
}
