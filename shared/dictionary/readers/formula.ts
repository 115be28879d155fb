// A spreadsheet runs a cell as a formula if it begins with one of these signs. In some locales a new cell also begins
// after a semicolon or a tab. An apostrophe in front makes the cell plain text. One is added even if the cell already
// has one, so that removing one always restores the original.
const START = String.raw`(^|[;\t\r\n])`;
const FORMULA = String.raw`(?=['" ]{0,200}[=+\-@＝＋－＠])`;
const UNGUARDED = new RegExp(START + FORMULA, 'g');
const GUARDED = new RegExp(`${START}'${FORMULA}`, 'g');

export const guardFormula = (cell: string): string => cell.replace(UNGUARDED, "$1'");
export const unguardFormula = (cell: string): string => (cell.includes("'") ? cell.replace(GUARDED, '$1') : cell);

/** Matches what a spreadsheet leaves of a term that it took for a formula, a date or a long number. */
export const MANGLED = /^#(NAME\?|(VALUE|REF|NUM|NULL|DIV\/0|DATE)!|N\/A)|^\d(\.\d+)?E\+\d\d$/;
export const MANGLED_ADVICE = 'is what a spreadsheet made of the term: format the column as text and type it again';
