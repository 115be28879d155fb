import { render } from 'preact';
import { followSignInLink, invitationCode, resumeSession, session } from './api/session.ts';
import { AcceptInvitation } from './shell/accept-invitation.tsx';
import { Shell } from './shell/shell.tsx';
import { SignIn } from './shell/sign-in.tsx';
import { LOCALES, language, theme } from './state/preferences.ts';
import { readRoute, route } from './state/route.ts';
import './styles/index.css';

function App() {
  if (invitationCode.value) return <AcceptInvitation code={invitationCode.value} />;
  const current = session.value;
  return current ? <Shell key={current.token} session={current} /> : <SignIn />;
}

function followAddress() {
  followSignInLink();
  route.value = readRoute();
}

const root = document.documentElement;
language.subscribe((name) => root.setAttribute('lang', LOCALES[name]));
const darkSystem = matchMedia('(prefers-color-scheme: dark)');
const followTheme = () =>
  root.setAttribute('data-theme', theme.value !== 'system' ? theme.value : darkSystem.matches ? 'dark' : 'light');
theme.subscribe(followTheme);
darkSystem.addEventListener('change', followTheme);

resumeSession();
followAddress();
window.addEventListener('hashchange', followAddress);
render(<App />, document.getElementById('app') as HTMLElement);
