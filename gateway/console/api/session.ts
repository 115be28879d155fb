import { signal } from '@preact/signals';
import { claimsOf } from '../../../shared/protocol/claims.ts';
import { readStored, writeStored } from '../state/storage.ts';

export interface Session {
  token: string;
  name: string;
  role: 'moderator' | 'ops';
  /** These globs match the only rooms that this moderator may work in. */
  limitedTo?: string[];
}

export type SignInFault = 'malformed' | 'role' | 'expired' | 'refused';

export const session = signal<Session | undefined>(undefined);
export const signInFault = signal<SignInFault | undefined>(undefined);
/** Holds the code of the invitation link that is open, if one is. */
export const invitationCode = signal<string | undefined>(undefined);

/** Signs in with a token or a whole sign-in link. Only this tab remembers the token, unless `keep` is set. */
export function signIn(typed: string, keep = false): void {
  const token = typed.replace(/^.*(#token=|Bearer )/s, '').replace(/\s/g, '');
  // The claims only choose what to draw. The gateway checks the token on every request.
  const { sub, role: claimedRole, rooms } = claimsOf(token) ?? {};
  const isLimited = claimedRole === 'room-moderator';
  const role = isLimited ? 'moderator' : claimedRole;
  if (typeof sub !== 'string') signOut('malformed');
  else if (role !== 'moderator' && role !== 'ops') signOut('role');
  else {
    writeStored('sessionStorage', 'token', token);
    if (keep) writeStored('localStorage', 'token', token);
    signInFault.value = undefined;
    session.value = { token, name: sub, role, limitedTo: isLimited ? [rooms ?? []].flat().map(String) : undefined };
  }
}

export function signOut(fault?: SignInFault): void {
  writeStored('sessionStorage', 'token', undefined);
  // Signing out on purpose always forgets the token kept on this device. A refusal forgets it only if it is the token
  // that was refused.
  if (!fault || readStored('localStorage', 'token') === session.value?.token)
    writeStored('localStorage', 'token', undefined);
  signInFault.value = fault;
  session.value = undefined;
}

export function resumeSession(): void {
  const token = readStored('sessionStorage', 'token') ?? readStored('localStorage', 'token');
  if (token) signIn(token);
}

/** Signs in by a `#token=` link, and takes the token out of the address bar. It also notices `#invite=`. */
export function followSignInLink(): void {
  const fragment = new URLSearchParams(location.hash.slice(1));
  invitationCode.value = fragment.get('invite') ?? undefined;
  const token = fragment.get('token');
  if (token === null) return;
  history.replaceState(null, '', '#/');
  signIn(token);
}
