import { Bell, BellRing } from 'lucide-preact';
import { useEffect } from 'preact/hooks';
import type { Incident, IncidentPage } from '../../../shared/queue/api.ts';
import { request } from '../api/request.ts';
import { MINUTE } from '../language/units.ts';
import { notifications } from '../state/preferences.ts';
import { go, route } from '../state/route.ts';
import { toast } from '../ui/toast.tsx';
import { useCommonWords } from '../ui/words.ts';
import { linkToIncident } from './incident-list.tsx';
import { useWords } from './words.ts';

const POLL_MS = 5000;
/** A browser may run a hidden tab's timers only once a minute, so the warning must start earlier than that. */
const TIMEOUT_WARNING_MS = 2 * MINUTE;

const isOn = () => notifications.value === 'on' && window.Notification?.permission === 'granted';

export function NotifyButton() {
  const words = useWords();
  const on = isOn();
  const toggle = async () => {
    notifications.value = 'off';
    if (on) return;
    if ((await window.Notification?.requestPermission()) === 'granted') notifications.value = 'on';
    else toast(words.notificationsRefused, 'bad');
  };
  return (
    <button type="button" class="quiet" onClick={toggle}>
      {on ? <BellRing /> : <Bell />} {on ? words.notifying : words.notifyMe}
    </button>
  );
}

/** Holds the tags of the notifications whose cause is still there, so that each is shown once. */
let announced = new Set<string>();

/**
 * Shows a desktop notification for each urgent incident, and for each held message that is near its time-out. It holds
 * no user's text, because others may see the screen.
 */
export function useNotifications(): void {
  const words = useWords();
  const common = useCommonWords();
  const on = isOn();

  const causesOf = (incident: Incident) => {
    const { id, kind, urgent, heldUntil = Number.POSITIVE_INFINITY } = incident;
    if (heldUntil - Date.now() < TIMEOUT_WARNING_MS)
      return { incident, tag: `timeout ${id}`, title: words.timeoutTitle };
    return urgent ? { incident, tag: `urgent ${id}`, title: words.urgentTitle(words.kinds[kind]) } : [];
  };

  async function check() {
    const { incidents } = await request<IncidentPage>('GET', 'incidents', { query: { limit: 20 } });
    const causes = incidents.flatMap(causesOf);
    const isWatching = document.hasFocus() && (route.value.path[0] ?? 'inbox') === 'inbox';
    const fresh = causes.filter(({ tag, incident }) => !isWatching && !incident.claimedBy && !announced.has(tag));
    announced = new Set(causes.map(({ tag }) => tag));
    // One notification is enough to bring a person to the inbox.
    for (const { incident, tag, title } of fresh.slice(0, 1)) {
      const body = `${common.cases(incident.cases)} · ${common.senders(incident.users)}`;
      const notification = new Notification(title, { body, tag, icon: 'console/icon.svg' });
      notification.onclick = () => {
        window.focus();
        go(linkToIncident(incident));
        notification.close();
      };
    }
  }

  useEffect(() => {
    if (!on) return;
    // The shell reports an outage already, and the next check tries again.
    const timer = setInterval(() => check().catch(() => {}), POLL_MS);
    return () => clearInterval(timer);
  }, [on, words]);
}
