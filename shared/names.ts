const MAX_NAME_LENGTH = 256;

export const NAME_RULE = `a string of 1 to ${MAX_NAME_LENGTH} characters, none of them a control character`;

// A lone surrogate is refused too, because UTF-8 would encode two different names as the same bytes.
const NOT_IN_A_NAME = /[\p{Cc}\p{Cs}\u2028\u2029]/u;

/** Tells whether a value is a valid name for a user, a room, a role or a message. */
export function isName(value: unknown): value is string {
  return typeof value === 'string' && value.length > 0 && value.length <= MAX_NAME_LENGTH && !NOT_IN_A_NAME.test(value);
}

/**
 * Writes a name as one segment of a URL's path. Clients and proxies read `.` and `..` as directions, even when they are
 * encoded. These two names therefore get a tab in front, which no other name can contain.
 */
export const pathSegmentOf = (name: string): string => encodeURIComponent(name.replace(/^\.\.?$/, '\t$&'));

/** Returns the name that a decoded segment of a path stands for. */
export const nameInPath = (segment: string): string => segment.replace(/^\t(\.\.?)$/, '$1');
