export interface Claims {
  sub?: unknown;
  role?: unknown;
  rooms?: unknown;
  exp?: number;
  iat?: number;
}

/** What a JWT says of itself, unverified, or `undefined` if this is no JWT. It runs in browsers too. */
export function claimsOf(token: string): Claims | undefined {
  try {
    const [, payload] = /^[\w-]+\.([\w-]+)\.[\w-]+$/.exec(token) ?? [];
    const bytes = Uint8Array.from(atob(payload.replaceAll('-', '+').replaceAll('_', '/')), (c) => c.charCodeAt(0));
    return JSON.parse(new TextDecoder().decode(bytes)) ?? undefined;
  } catch {
    return undefined;
  }
}
