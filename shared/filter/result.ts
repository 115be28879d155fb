/** What a rule asks for, weakest first. */
export const RULE_ACTIONS = ['flag', 'mask', 'hold', 'block'] as const;

export type RuleAction = (typeof RULE_ACTIONS)[number];
export type Action = 'allow' | RuleAction;

/** Half-open UTF-16 positions in the text as typed. */
export interface Span {
  start: number;
  end: number;
}

export interface Hit extends Span {
  /** The rule's term as written, without wildcards. */
  term: string;
  dictionary: string;
  category: string;
  severity: number;
  action: RuleAction;
  /** Present only when the rule keeps its hits out of the review queue. */
  review?: false;
}

export interface Result {
  /** `allow` with no hit, else the strongest hit's action. */
  action: Action;
  /** The text with every hit but `flag` ones masked. */
  text: string;
  /** Every match, by `start`. Clean results share one frozen empty list. */
  hits: Hit[];
}

export type MaskOptions = { style?: 'full' | 'keep-ends'; char?: string } | { style: 'fixed'; text?: string };

export interface FilterOptions {
  mask?: MaskOptions;
  /** Keeps term hits out of URLs. */
  skipLinks?: boolean;
}

/** Where a message was written and by whom, for dictionaries with `rooms` or `exempt`. */
export interface CheckContext {
  room?: string | undefined;
  roles?: readonly string[] | undefined;
}

export interface Filter {
  check(text: string, context?: CheckContext): Result;
}
