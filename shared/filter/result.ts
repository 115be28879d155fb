/** These are the actions that a rule can ask for, from the weakest to the strongest. */
export const RULE_ACTIONS = ['flag', 'mask', 'hold', 'block'] as const;

/**
 * What happens to a message that a rule hits. `flag` shows it as typed, `mask` shows it masked, `hold` keeps it for a
 * moderator, and `block` never shows it.
 */
export type RuleAction = (typeof RULE_ACTIONS)[number];
/** What to do with a message. It is `allow` when no rule hit. */
export type Action = 'allow' | RuleAction;

/** A part of the text as typed. Positions count UTF-16 units, as JavaScript strings do, and never split a character. */
export interface Span {
  /** The position of the first character. */
  start: number;
  /** The position after the last character. */
  end: number;
}

/** One match of one rule in a text. */
export interface Hit extends Span {
  /**
   * The rule's term as written, without wildcards. For a `regex` rule, the expression. For a `detect` or `model` rule,
   * the name of the detector or the model.
   */
  term: string;
  /** The name of the dictionary that holds the rule. */
  dictionary: string;
  /** The rule's category, such as `insult`. The default is `general`. */
  category: string;
  /** The rule's severity, from 1 (mild) to 3 (severe). */
  severity: number;
  /** The action that the rule asks for. */
  action: RuleAction;
  /** This field is present only when the rule keeps its hits out of the review queue. */
  review?: false;
  /** For a `model` rule, the whole message's score, from 0 to 1. Each hit marks a part that weighed most. */
  score?: number;
}

/** The filter's verdict on one text. */
export interface Result {
  /** The strongest action among the hits, or `allow` if there is no hit. */
  action: Action;
  /** The text with its hits masked. Hits whose action is `flag` stay as typed. */
  text: string;
  /** Every hit, sorted by `start`. All clean results share one frozen empty list. */
  hits: Hit[];
}

/** How hits are hidden. A rule's own `replacement` is used instead when it has one. */
export type MaskOptions =
  | {
      /** `full`, the default, hides every character of a hit. `keep-ends` shows its first and last. */
      style?: 'full' | 'keep-ends';
      /** The character that replaces each hidden character. The default is `*`. */
      char?: string;
    }
  | {
      /** Replaces each hit with the same text, whatever its length. */
      style: 'fixed';
      /** The text that replaces a hit. The default is `***`. */
      text?: string;
    };

/** Options for `createFilter`. */
export interface FilterOptions {
  /** How hits are hidden. By default, each character becomes `*`. */
  mask?: MaskOptions;
  /** If true, terms are not matched inside links. The default is false. */
  skipLinks?: boolean;
}

/** Describes where a message was written and who wrote it. */
export interface CheckContext {
  /** The message's room. A dictionary with `rooms` applies only if one of its patterns matches this name. */
  room?: string | undefined;
  /** The sender's roles. A dictionary is skipped if its `exempt` lists one of them. */
  roles?: readonly string[] | undefined;
  /** Use `name` for a nickname or a room's name, in which strong terms need no word edge. The default is `message`. */
  kind?: 'message' | 'name' | undefined;
}

/** Finds and masks the terms of some dictionaries. Create one with `createFilter`, and reuse it. */
export interface Filter {
  /**
   * Checks one text, synchronously and in time linear in its length. Throws a `HushgateError` if it is not a string.
   */
  check(text: string, context?: CheckContext): Result;
}
