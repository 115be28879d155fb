// A spreadsheet runs a cell that begins with one of these signs, and in some locales a cell also begins after a
// semicolon or a tab. An apostrophe in front makes it text. One more is added to any that are there, so that taking
// one away always gives back the original.
const START = String.raw`(^|[;\t\r\n])`;
const FORMULA = String.raw`(?=['" ]{0,200}[=+\-@＝＋－＠])`;
const UNGUARDED = new RegExp(START + FORMULA, 'g');
const GUARDED = new RegExp(`${START}'${FORMULA}`, 'g');

export const guardFormula = (cell: string): string => cell.replace(UNGUARDED, "$1'");
export const unguardFormula = (cell: string): string => (cell.includes("'") ? cell.replace(GUARDED, '$1') : cell);

/** What a spreadsheet leaves of a term that it took for a formula, a date or a long number. */
export const MANGLED = /^#(NAME\?|(VALUE|REF|NUM|NULL|DIV\/0|DATE)!|N\/A)|^\d(\.\d+)?E\+\d\d$/;
export const MANGLED_ADVICE = 'is what a spreadsheet made of the term: format the column as text and type it again';
