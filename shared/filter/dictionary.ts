// These types describe a dictionary as its author writes it. `schema.ts` checks values against them.
import type { RuleAction } from './result.ts';

/** The fields that every kind of rule takes. */
export interface RuleOutcome {
  /** Any label, which each hit reports. The default is `general`. */
  category?: string;
  /** From 1 (mild) to 3 (severe). The default is 2. */
  severity?: 1 | 2 | 3;
  /** What happens to a message that the rule hits. The default is `mask`. */
  action?: RuleAction;
  /** If false, the rule's hits are kept out of the review queue. */
  review?: boolean;
  /** If false, fillers, leet and other evasions are not matched. Case, width and look-alike letters still are. */
  evasions?: boolean;
  /** Text that is shown in place of a hit, instead of the mask. */
  replacement?: string;
  /** If `name`, the rule applies only to texts that are checked as names. */
  only?: 'name';
}

/** The fields that change which spellings of a term match. */
export interface SpellingOptions {
  /** If true, a Chinese term also matches its pinyin, and other characters with the same sound. */
  homophones?: boolean;
  /** How many stray characters may stand between the term's own, in total. From 0 (the default) to 10. */
  gap?: number;
}

/** The fields that say where the two words of a pair must stand. */
export interface PairOptions {
  /** The largest number of characters between the two words. */
  within?: number;
  /** If true, the word of the first list must come first. */
  ordered?: boolean;
}

/** The field of a temporary rule. A dictionary's `defaults` cannot set it. */
export interface Expiry {
  /** The time from which the rule gives no hit, in milliseconds since 1970. */
  expires?: number;
}

/** Values for the rules of a dictionary that do not set their own. */
export interface RuleDefaults extends RuleOutcome, SpellingOptions, PairOptions {}

/** A rule that looks for a word or a phrase. */
export interface TermRule extends RuleOutcome, Expiry, SpellingOptions {
  /** The word or phrase. A `*` at either end lets that end lie inside a word. */
  term: string;
  /** Other spellings, whose hits are reported under `term`. */
  aliases?: string[];
}

/** A decision tree for a pair rule. A leaf says whether the pair is a hit, and a branch asks one question. */
export type PairTree =
  | boolean
  | {
      /** The length of the message, or the distance between the two words. Both count characters. */
      feature: 'length' | 'distance';
      /** The limit with which the feature is compared. */
      atMost: number;
      /** The tree to follow if the feature is at most the limit. */
      yes: PairTree;
      /** The tree to follow otherwise. */
      no: PairTree;
    };

/** A rule that hits when a message has a word from each of two lists. */
export interface PairRule extends RuleOutcome, Expiry, SpellingOptions, PairOptions {
  /** The two lists of terms. */
  pair: [string[], string[]];
  /** Decides in place of `within`. `hushgate dict learn-pair` learns a tree from labelled messages. */
  tree?: PairTree;
}

/** A rule that runs a regular expression on the text as typed. */
export interface RegexRule extends RuleOutcome, Expiry {
  /** An expression in RE2's syntax, which has no back-references or look-around. */
  regex: string;
}

/** A rule that uses one of the built-in detectors. */
export interface DetectRule extends RuleOutcome, Expiry {
  /** What to find: links, e-mail addresses, or long numbers such as telephone numbers. */
  detect: 'link' | 'email' | 'number';
  /** The fewest digits that `number` finds, from 3 to 40. The default is 8. */
  minDigits?: number;
}

/** A linear scorer over hashed n-grams, as `hushgate dict learn` writes it. It holds no message's text. */
export interface Model {
  /** The version of this format. */
  version: 1;
  /** Identifies the model in its dictionary. Hits report it as their term. */
  name: string;
  /** A message is hit if its score is at least this. Scores go from 0 to 1. */
  threshold: number;
  /** The number from which a message's sum of weights starts. */
  bias: number;
  /** The number by which each weight is multiplied. */
  scale: number;
  /** A hash of `weights`, which shows whether they are damaged. */
  checksum: number;
  /** One signed byte for each weight, in base64. */
  weights: string;
}

/** A rule that scores a whole message with a learned model. Its default action is `flag`. */
export interface ModelRule extends RuleOutcome, Expiry {
  /** The model, with its threshold. */
  model: Model;
}

/** One thing to look for, and what to do about it. A string is a term with its dictionary's defaults. */
export type Rule = string | TermRule | PairRule | RegexRule | DetectRule | ModelRule;

/** A named list of rules. */
export interface Dictionary {
  /** The name that each hit reports. */
  name: string;
  /** A note for operators. */
  description?: string;
  /** Values for the rules that do not set their own. */
  defaults?: RuleDefaults;
  /** What to look for. */
  rules: Rule[];
  /** Innocent phrases. A hit that lies wholly inside one of them is dropped. */
  allow?: string[];
  /** Whether the allow phrases apply to this dictionary only (`own`, the default) or to every dictionary (`all`). */
  allowScope?: 'own' | 'all';
  /** Patterns of room names, in which `*` matches any text. If set, the dictionary applies only in those rooms. */
  rooms?: string[];
  /** The dictionary is skipped for a sender who has one of these roles. */
  exempt?: string[];
}
