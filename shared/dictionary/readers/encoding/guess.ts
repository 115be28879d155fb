import iconv from 'iconv-lite';
import { excerpt, lineAt, refuse } from '../fault.ts';
import { createDamageTest } from './damage.ts';
import * as cost from './likelihood.ts';

/** A run of bytes between ASCII spaces and punctuation, with at least one byte outside ASCII. */
interface Piece {
  bytes: Buffer;
  offset: number;
}

interface Candidate {
  encoding: string;
  cost: cost.Cost;
  /**
   * These bits are added to its cost. An encoding with a penalty may be suggested, but is never chosen automatically.
   */
  penaltyBits: number;
}

/** Invalid UTF-8 is still a candidate, because the file may have just one damaged line. */
const brokenUtf8: cost.Cost = (text) =>
  text.split('\ufffd').reduce((bits, part) => bits + Math.min(...UTF8_SCRIPTS.map((of) => of(part))) + 20, -20);
const UTF8_SCRIPTS = [cost.simplified, cost.traditional, cost.western, cost.cyrillic];

const CANDIDATES: Candidate[] = [
  { encoding: 'gb18030', cost: cost.simplified, penaltyBits: 0 },
  { encoding: 'big5', cost: cost.traditional, penaltyBits: 0 },
  { encoding: 'windows-1252', cost: cost.western, penaltyBits: 0 },
  { encoding: 'utf-8', cost: brokenUtf8, penaltyBits: 0 },
  { encoding: 'shift_jis', cost: cost.japanese, penaltyBits: 6 },
  { encoding: 'euc-jp', cost: cost.japanese, penaltyBits: 6 },
  { encoding: 'euc-kr', cost: cost.korean, penaltyBits: 6 },
  { encoding: 'windows-1250', cost: cost.centralEuropean, penaltyBits: 7 },
  { encoding: 'windows-1254', cost: cost.turkish, penaltyBits: 7 },
  { encoding: 'windows-1251', cost: cost.cyrillic, penaltyBits: 6 },
  { encoding: 'koi8-r', cost: cost.cyrillic, penaltyBits: 7 },
  { encoding: 'windows-1253', cost: cost.greek, penaltyBits: 10 },
  { encoding: 'windows-1255', cost: cost.hebrew, penaltyBits: 10 },
  { encoding: 'windows-1256', cost: cost.arabic, penaltyBits: 7 },
  { encoding: 'windows-874', cost: cost.thai, penaltyBits: 8 },
];

/** The best encoding must be 64 times as likely as any other. */
const MARGIN_BITS = 6;
/** Two common characters that form a word cost about 14 bits. In a wrong encoding the same bytes cost 24 or more. */
const STRAY_PIECE_BITS = 10;
/** Random bytes cost 8 bits each, so an encoding that costs more than this cannot be right. */
const MAX_BITS_PER_BYTE = 8.5;
const WINDOWS = 20;
const PIECES_PER_WINDOW = 15;
const MAX_PIECE_BYTES = 60;

/** Returns all the pieces of a short file, or some from every part of a long one. */
function samplePieces(bytes: Buffer): Piece[] {
  // No encoding here uses a byte under 0x30 inside a character.
  const isEdge = (at: number) => at < 0 || at >= bytes.length || bytes[at] < 0x30;
  const pieces: Piece[] = [];
  let at = 0;
  for (let window = 0; window < WINDOWS; window++) {
    const floor = at;
    at = Math.max(at, Math.floor((bytes.length * window) / WINDOWS));
    while (at > floor && !isEdge(at - 1)) at--;
    for (let taken = 0; taken < PIECES_PER_WINDOW && at < bytes.length; at++) {
      const start = at;
      let high = -1;
      for (; !isEdge(at); at++) if (high < 0 && bytes[at] >= 0x80) high = at;
      if (high < 0) continue;
      const offset = Math.max(start, high - 10);
      const length = at - offset > 4 * MAX_PIECE_BYTES && pieces.length > 0 ? MAX_PIECE_BYTES : 4 * MAX_PIECE_BYTES;
      pieces.push({ bytes: bytes.subarray(offset, Math.min(at, offset + length)), offset });
      taken++;
    }
  }
  // A repeated term adds no evidence, so duplicates are dropped.
  const seen = new Set<string>();
  return pieces.filter((piece) => seen.size < seen.add(piece.bytes.toString('latin1')).size);
}

function read(pieces: Piece[], candidate: Candidate) {
  const texts = pieces.map(({ bytes }) => iconv.decode(bytes, candidate.encoding));
  const bits = texts.map((text) => candidate.cost(text));
  return { ...candidate, texts, bits, total: bits.reduce((sum, each) => sum + each, candidate.penaltyBits) };
}

type Decoding = ReturnType<typeof read>;

const placeOf = (bytes: Buffer, { offset }: Piece) => lineAt(bytes.toString('latin1', 0, offset + 1), offset);

function refuseAsUnclear(bytes: Buffer, pieces: Piece[], decodings: Decoding[]): never {
  const differing = pieces.findIndex((_, at) => decodings.some(({ texts }) => texts[at] !== decodings[0].texts[at]));
  const at = Math.max(0, differing);
  const choices = decodings.map(({ encoding, texts }) => `${excerpt(texts[at])} with --encoding ${encoding}`);
  refuse(
    `the file's encoding is unclear: this reads ${choices.join(', or ')}. Name the encoding, or save the file as UTF-8`,
    placeOf(bytes, pieces[at]),
  );
}

/** Refuses a file in which some pieces clearly have another encoding, as happens when lists are pasted together. */
function refuseIfMixed(bytes: Buffer, pieces: Piece[], winner: Decoding, rivals: Decoding[]): void {
  for (const rival of rivals.filter(({ penaltyBits }) => penaltyBits === 0)) {
    const strays = pieces.filter(
      (piece, at) =>
        winner.bits[at] - rival.bits[at] >= STRAY_PIECE_BITS &&
        rival.bits[at] <= 6 * piece.bytes.length &&
        piece.bytes.length > 3,
    );
    if (strays.length <= pieces.length / 100) continue;
    const text = rival.texts[pieces.indexOf(strays[0])];
    refuse(
      `the file seems to mix encodings: most of it is ${winner.encoding}, but this is ${excerpt(text)} in ` +
        `${rival.encoding}. Save each part as UTF-8, or insist with --encoding ${winner.encoding}`,
      placeOf(bytes, strays[0]),
    );
  }
}

/**
 * Guesses the encoding of bytes that are not valid UTF-8. It refuses them unless one encoding is far likelier than the
 * rest.
 */
export function guessEncoding(bytes: Buffer): string {
  const pieces = samplePieces(bytes);
  const ranked = CANDIDATES.map((candidate) => read(pieces, candidate)).sort((a, b) => a.total - b.total);
  const decodings = ranked.filter(
    (decoding) => decoding === ranked.find(({ texts }) => texts.every((text, at) => text === decoding.texts[at])),
  );
  const [winner, ...rivals] = decodings;
  if (winner.encoding === 'utf-8') return winner.encoding;

  const size = pieces.reduce((sum, piece) => sum + piece.bytes.length, 0);
  const isClose = rivals.some(({ total }) => total - winner.total < MARGIN_BITS);
  if (winner.penaltyBits > 0 || isClose || winner.total > MAX_BITS_PER_BYTE * size) {
    const sound = decodings.filter(({ encoding, texts }) => encoding !== 'utf-8' && !texts[0].includes('\ufffd'));
    const likely = sound.filter(({ total }, rank) => rank < 2 || total - winner.total < MARGIN_BITS);
    refuseAsUnclear(bytes, pieces, likely.length > 0 ? likely.slice(0, 4) : [winner]);
  }
  refuseIfMixed(bytes, pieces, winner, rivals);
  return winner.encoding;
}

const UTF8_ALPHABETS = [
  cost.alphabet(/[à-öø-ÿßœ]/, { latin: true }),
  cost.centralEuropean,
  cost.turkish,
  cost.cyrillic,
  cost.greek,
  cost.hebrew,
  cost.arabic,
];

/** A few Chinese words can be valid UTF-8 by chance: 模式 in GBK is also "ģʽ". Refuses a file that may be either. */
export function confirmUtf8(bytes: Buffer): void {
  const pieces = samplePieces(bytes);
  const asUtf8 = (text: string) => Math.min(...UTF8_ALPHABETS.map((of) => of(text)));
  const utf8 = read(pieces, { encoding: 'utf-8', cost: asUtf8, penaltyBits: 0 });
  // Sequences of three or four bytes are almost never valid UTF-8 by chance, except those of Yi and the scripts near
  // it.
  if (utf8.texts.some((text) => /[^\0-\u07ff\ua000-\uabff]/.test(text))) return;
  // A list that was garbled before it was saved gets a better explanation from the test of each term.
  if (utf8.texts.slice(0, 10).some(createDamageTest())) return;
  for (const candidate of CANDIDATES.slice(0, 2)) {
    const other = read(pieces, candidate);
    const hasWord = other.texts.some((text) => cost.chineseWords(text).length > 0);
    const isWestern = !hasWord && utf8.texts.every((text) => /^[\0-\xff]*$/.test(text));
    if (other.total <= utf8.total + (isWestern ? -3 : MARGIN_BITS + 2)) refuseAsUnclear(bytes, pieces, [other, utf8]);
  }
}
