import { useAction } from '../api/action.ts';
import { request } from '../api/request.ts';
import { invitationCode, signIn } from '../api/session.ts';
import { Checkbox } from '../ui/fields.tsx';
import { FaultNotice } from '../ui/states.tsx';
import { Brand, LanguageButton } from './brand.tsx';
import { useWords } from './words.ts';

/** An invitation works only once, so it is accepted by a click and not by opening its link. */
export function AcceptInvitation({ code }: { code: string }) {
  const words = useWords();
  const { run, busy, fault } = useAction();

  const leave = () => {
    history.replaceState(null, '', '#/');
    invitationCode.value = undefined;
  };
  const accept = async (keep: boolean) => {
    const { token } = await request<{ token: string }>('POST', 'team/join', { body: { code } });
    signIn(token, keep);
    leave();
  };

  return (
    <main class="sign-in">
      <form
        class="card padded stack"
        onSubmit={(event) => {
          event.preventDefault();
          const keep = new FormData(event.currentTarget).has('keep');
          run(() => accept(keep));
        }}
      >
        <div class="row spread">
          <Brand />
          <LanguageButton />
        </div>
        <div>
          <h1>{words.invited}</h1>
          <p class="muted">{words.invitedHint}</p>
        </div>
        <FaultNotice fault={fault} />
        <Checkbox name="keep" defaultChecked>
          {words.keep}
        </Checkbox>
        <button type="submit" class="primary" aria-disabled={busy}>
          {words.accept}
        </button>
        <button type="button" class="quiet" onClick={leave}>
          {words.notNow}
        </button>
      </form>
    </main>
  );
}
