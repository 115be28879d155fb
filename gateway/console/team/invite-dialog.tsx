import { Check, Copy } from 'lucide-preact';
import { useRef, useState } from 'preact/hooks';
import type { NewInvitation } from '../../access/team-api.ts';
import { request } from '../api/request.ts';
import { refresh } from '../api/resource.ts';
import { useFormat } from '../language/format.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, fieldLines, fieldValue, Input, Select } from '../ui/fields.tsx';
import { Notice } from '../ui/states.tsx';
import { useWords } from './words.ts';

const ACCESS_DAYS = [7, 30, 90, 365];

/** Asks who is invited and to which rooms, and then shows their link. */
export function InviteDialog({ onClose }: { onClose(): void }) {
  const words = useWords();
  const format = useFormat();
  const [code, setCode] = useState<string>();

  const run = async (form: FormData) => {
    const rooms = fieldLines(form, 'rooms');
    const body = { name: fieldValue(form, 'name'), rooms: rooms.length > 0 ? rooms : undefined, ttl: form.get('ttl') };
    setCode((await request<NewInvitation>('POST', 'team/invitations', { body })).code);
    refresh();
  };

  if (code) {
    return (
      <Dialog key="link" title={words.invite} onClose={onClose}>
        <InvitationLink link={new URL(`#invite=${code}`, location.href).href} />
      </Dialog>
    );
  }
  return (
    <Dialog key="form" title={words.invite} submit={{ label: words.makeLink, run }} onClose={onClose}>
      <Input label={words.name} hint={words.nameHint} name="name" maxLength={256} pattern=".*\S.*" required autofocus />
      <Field label={words.rooms} hint={words.roomsHint}>
        {(wiring) => <textarea {...wiring} name="rooms" rows={3} spellcheck={false} placeholder={words.allRooms} />}
      </Field>
      <Select
        label={words.lasts}
        name="ttl"
        initial="365d"
        choices={ACCESS_DAYS.map((days) => [`${days}d`, format.duration(days * 86_400_000, 'long')])}
      />
    </Dialog>
  );
}

function InvitationLink({ link }: { link: string }) {
  const words = useWords();
  const input = useRef<HTMLInputElement>(null);
  const [copied, setCopied] = useState(false);

  const copy = async () => {
    input.current?.select();
    // Browsers offer the newer clipboard API only over HTTPS and on localhost.
    setCopied(
      await (navigator.clipboard?.writeText(link).then(
        () => true,
        () => false,
      ) ?? document.execCommand('copy')),
    );
  };

  return (
    <>
      <Field label={words.link} hint={words.linkHint}>
        {(wiring) => (
          <div class="row">
            <input {...wiring} ref={input} class="grow" readOnly value={link} />
            <button type="button" class="primary" onClick={copy}>
              {copied ? <Check /> : <Copy />} {copied ? words.copied : words.copy}
            </button>
          </div>
        )}
      </Field>
      {/^(localhost|127\.|\[::1\])/.test(location.hostname) && <Notice>{words.localLink}</Notice>}
    </>
  );
}
