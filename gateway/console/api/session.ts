import { claimsOf } from '../../../shared/protocol/claims.ts';
import { Atom } from '../state/atom.ts';
import { recall, remember } from '../state/storage.ts';

export interface Session {
  token: string;
  name: string;
  role: 'moderator' | 'ops';
}

export type SignInFault = 'malformed' | 'role' | 'expired' | 'refused';

export const session = new Atom<Session | undefined>(undefined);
export const signInFault = new Atom<SignInFault | undefined>(undefined);

/** Takes a token, or a whole sign-in link. It is kept for this tab alone, unless `keep` is set. */
export function signIn(typed: string, keep = false): void {
  const token = typed.replace(/^.*(#token=|Bearer )/s, '').replace(/\s/g, '');
  // The claims only choose what to draw. The gateway checks the token on every request.
  const { sub, role } = claimsOf(token) ?? {};
  if (typeof sub !== 'string') signOut('malformed');
  else if (role !== 'moderator' && role !== 'ops') signOut('role');
  else {
    remember('sessionStorage', 'token', token);
    if (keep) remember('localStorage', 'token', token);
    signInFault.value = undefined;
    session.value = { token, name: sub, role };
  }
}

export function signOut(fault?: SignInFault): void {
  remember('sessionStorage', 'token', undefined);
  // A kept token outlives the refusal of another one, but never a deliberate sign-out.
  if (!fault || recall('localStorage', 'token') === session.value?.token) remember('localStorage', 'token', undefined);
  signInFault.value = fault;
  session.value = undefined;
}

export function resumeSession(): void {
  const token = recall('sessionStorage', 'token') ?? recall('localStorage', 'token');
  if (token) signIn(token);
}

/** Signs in by a `#token=` link, and takes the token out of the address bar. */
export function followSignInLink(): void {
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  if (token === null) return;
  history.replaceState(null, '', '#/');
  signIn(token);
}
