// Reads the small formats that have one entry on each line.
import { isUtf8 } from 'node:buffer';
import { isUsualCategory, severityOf } from '../columns.ts';
import { areExpressions, ruleOfExpression } from '../expressions.ts';
import { excerpt } from '../fault.ts';
import { tidy } from '../rule-list.ts';
import { type Format, linesOf, shareOf } from './format.ts';

export const regex: Format = {
  recognizes: ({ sample }) => areExpressions(sample),

  read({ text }, list) {
    for (const [content, line] of linesOf(text)) list.addConverted(ruleOfExpression(content), line);
  },
};

const TAGGED = /^(.{0,300}?[^\s|=:：])(\s*[|=:：]\s*|\s+)(\d\d?(?:[,，]\d\d?)*|[\p{L}]{2,12})$/u;

/** Splits a line such as `darn|2`, `darn 1,4` or `darn profanity`. */
function splitTags(content: string) {
  const [, term, mark, tags] = TAGGED.exec(content) ?? [];
  return tags && (/^\d/.test(tags) || isUsualCategory(tags)) ? { term, mark, tags } : undefined;
}

const isSeverity = (tags: string) => severityOf(tags) !== undefined;

export const tagged: Format = {
  recognizes({ sample }) {
    const split = sample.flatMap((content) => splitTags(content) ?? []);
    if (split.length < Math.max(3, 0.9 * sample.length)) return false;
    const [terms, tags] = [split.map(({ term }) => term), split.map((each) => each.tags)];
    // Lines with more columns, and the usual columns between tabs or pipes, are left to the reader of tables.
    const isTable = split.every(({ mark, tags }) => /[|\t]/.test(mark) && (isSeverity(tags) || isUsualCategory(tags)));
    if (isTable || shareOf(terms, /[,;|\t]/) > 0.5) return false;
    // Phrases can end in a number too, as "area 51" and "player 2" do.
    const areNumbers = /^ +$/.test(split[0].mark) && shareOf(tags, /^\d\d$/) > 0.5;
    return !areNumbers && new Set(terms).size > terms.length / 2;
  },

  read({ text }, list) {
    const rows = [...linesOf(text)].map(([content, line]) => ({ line, term: content, ...splitTags(content) }));
    const areSeverities = rows.every(({ tags }) => tags === undefined || isSeverity(tags));
    const meaning = areSeverities ? 'severity' : 'category';
    list.warnings.add('tags', () => `the tag after each term is read as its ${meaning}`);
    for (const { line, term, tags } of rows) {
      const outcome = tags && (areSeverities ? { severity: severityOf(tags) } : { category: tags.split(/[,，]/)[0] });
      list.addConverted({ term: tidy(term), ...outcome }, line);
    }
  },
};

/** Returns the text that a line of Base64 stands for, or undefined if it is not text. */
function fromBase64(content: string): string | undefined {
  const bytes = Buffer.from(content, 'base64');
  const isText = bytes.toString('base64') === content && isUtf8(bytes) && !/[^\P{Cc}\r\n]/u.test(bytes.toString());
  return isText ? bytes.toString() : undefined;
}

/** Some lists are published in Base64, a term on each line, so that their words cannot be read by accident. */
export const base64: Format = {
  recognizes: ({ sample }) =>
    sample.length >= 3 && shareOf(sample, /[a-z].*[A-Z]|[A-Z].*[a-z].*[\d=]/) > 0.5 && sample.every(fromBase64),

  read({ text }, list) {
    for (const [content, line] of linesOf(text)) {
      const term = fromBase64(content);
      if (term === undefined) list.odd('unusable', line, () => `${excerpt(content)} is not Base64 of UTF-8 text`);
      else if (term.trim().includes('\n')) list.refuse(line, 'the whole file is one piece of Base64: decode it first');
      else list.add(tidy(term), line);
    }
  },
};
