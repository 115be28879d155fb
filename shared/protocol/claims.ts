export interface Claims {
  sub?: unknown;
  role?: unknown;
  rooms?: unknown;
  exp?: number;
  iat?: number;
}

/**
 * Reads a JWT's claims without verifying them, or returns `undefined` if the text is not a JWT. It also runs in
 * browsers.
 */
export function claimsOf(token: string): Claims | undefined {
  try {
    const [, payload] = /^[\w-]+\.([\w-]+)\.[\w-]+$/.exec(token) ?? [];
    const bytes = Uint8Array.from(atob(payload.replaceAll('-', '+').replaceAll('_', '/')), (c) => c.charCodeAt(0));
    return JSON.parse(new TextDecoder().decode(bytes)) ?? undefined;
  } catch {
    return undefined;
  }
}
