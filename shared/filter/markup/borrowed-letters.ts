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
  '乃千爪几尺山乙丨',
  'ค๒๔เ๓ภ๏รยฬ',
  'ןקשאץ',
  'ςђєгк',
  '卂匚乇卄卩丂乂ﾌҜㄥㄖㄒㄩㄚᗪᎶᐯŦﻮɭՇչ',
  '卂匚乇卄卩丂',
];
/** For each UTF-16 unit, this has one bit for each group that it is in. */
const groupBits = new Uint8Array(0x10000);
for (const [index, group] of GROUPS.entries()) for (const each of group) groupBits[each.charCodeAt(0)] |= 1 << index;
const REACH = 3;

/** Returns the Latin letter that the character at `at` imitates, or undefined if it is meant as itself. */
export function borrowedLetter(text: string, at: number): string | undefined {
  let groups = 0;
  const end = Math.min(text.length, at + REACH + 1);
  for (let near = Math.max(0, at - REACH); near < end; near++) groups |= groupBits[text.charCodeAt(near)];
  return (groups & (groups - 1)) !== 0 ? LETTERS.get(text[at]) : undefined;
}
