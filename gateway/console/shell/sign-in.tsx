import { useEffect } from 'preact/hooks';
import { signIn, signInFault } from '../api/session.ts';
import { Checkbox, fieldValue, Input } from '../ui/fields.tsx';
import { Notice } from '../ui/states.tsx';
import { Brand, LanguageButton } from './brand.tsx';
import { useWords } from './words.ts';

export function SignIn() {
  const words = useWords();
  const fault = signInFault.value;
  useEffect(() => {
    document.title = `${words.signIn} · hushgate`;
  }, [words]);

  return (
    <main class="sign-in">
      <form
        class="card padded stack"
        onSubmit={(event) => {
          event.preventDefault();
          const form = new FormData(event.currentTarget);
          signIn(fieldValue(form, 'token') ?? '', form.has('keep'));
        }}
      >
        <div class="row spread">
          <Brand />
          <LanguageButton />
        </div>
        <div>
          <h1>{words.signIn}</h1>
          <p class="muted">{words.tagline}</p>
        </div>
        {fault && <Notice tone="bad">{words.signInFaults[fault]}</Notice>}
        <Input label={words.token} name="token" type="password" required autofocus />
        <Checkbox name="keep">{words.keep}</Checkbox>
        <button type="submit" class="primary">
          {words.signIn}
        </button>
        <p class="muted small">{words.howTo}</p>
        <code class="command">hushgate token --role moderator --sub NAME</code>
      </form>
    </main>
  );
}
