import { ArrowRight } from 'lucide-preact';
import type { Difference, Harm, Preview, Tally, TermCount } from '../../../shared/dictionary/api.ts';
import { HARM_WARNING } from '../../../shared/dictionary/harm-warning.ts';
import { useFormat } from '../language/format.ts';
import { VerdictBadge } from '../ui/badges.tsx';
import { Checkbox } from '../ui/fields.tsx';
import { GatewayMessage } from '../ui/gateway-message.tsx';
import { Notice } from '../ui/states.tsx';
import { Text } from '../ui/text.tsx';
import { useWords } from './words.ts';

const TALLIES = ['added', 'removed', 'changed', 'allowed', 'disallowed'] as const;
const EFFECTS = ['newlyHit', 'released', 'altered'] as const;
const SHOWN_TERMS = 10;

function Terms({ count, sample }: Tally) {
  const words = useWords();
  const shown = sample.slice(0, SHOWN_TERMS);
  return (
    <span class="terms">
      {shown.map((term) => (
        <code key={term}>
          <Text>{term}</Text>
        </code>
      ))}
      {count > shown.length && <small>{words.more(count - shown.length)}</small>}
    </span>
  );
}

export function DifferenceView({ difference }: { difference: Difference }) {
  const words = useWords();
  const format = useFormat();
  const { settings } = difference;
  const rows = [
    ...TALLIES.map((kind) => ({ kind, ...difference[kind] })),
    { kind: 'settings' as const, count: settings.length, sample: settings },
  ].filter(({ count }) => count > 0);

  if (rows.length === 0) return <p class="muted">{words.noChange}</p>;
  return (
    <dl class="difference">
      {rows.map(({ kind, count, sample }) => (
        <div key={kind} class={kind}>
          <dt>
            {words.difference[kind]} <b>{format.number(count)}</b>
          </dt>
          <dd>
            <Terms count={count} sample={sample} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

function RankedTerms({ terms }: { terms: TermCount[] }) {
  const format = useFormat();
  return (
    <span class="terms">
      {terms.map(({ term, count }) => (
        <code key={term}>
          <Text>{term}</Text> × {format.number(count)}
        </code>
      ))}
    </span>
  );
}

/** The change cannot be applied until its author has ticked the box. */
function HarmNotice({ samples, terms }: Harm) {
  const words = useWords();
  return (
    <Notice tone="bad">
      <div class="stack tight">
        <strong>{words.harmful}</strong>
        {samples.map(({ sample, messages, hit }) => (
          <p key={sample}>
            {words.harmShare(
              Math.round((100 * hit) / messages),
              sample === 'traffic' ? undefined : words.builtinTitle(sample),
            )}
          </p>
        ))}
        <p>{words.worstTerms}</p>
        <RankedTerms terms={terms} />
        <Checkbox name="anyway" required>
          {words.applyAnyway}
        </Checkbox>
      </div>
    </Notice>
  );
}

export function PreviewView({ preview }: { preview: Preview }) {
  const words = useWords();
  const { difference, ordinaryWords, suggestedAllow, messages, harm } = preview;
  const warnings = preview.warnings.filter((warning) => !warning.startsWith(HARM_WARNING));
  return (
    <>
      {harm && <HarmNotice {...harm} />}
      {warnings.map((warning) => (
        <Notice key={warning}>
          <GatewayMessage>{warning}</GatewayMessage>
        </Notice>
      ))}
      <DifferenceView difference={difference} />

      {ordinaryWords.length > 0 && (
        <Notice>
          <div class="stack tight">
            <strong>{words.ordinary}</strong>
            <dl class="difference">
              {ordinaryWords.map(({ term, count, words: sample }) => (
                <div key={term}>
                  <dt>
                    <Text>{term}</Text>
                  </dt>
                  <dd>
                    <Terms count={count} sample={sample} />
                  </dd>
                </div>
              ))}
            </dl>
            {suggestedAllow.length > 0 && <Checkbox name="spare">{words.alsoAllow(suggestedAllow.length)}</Checkbox>}
          </div>
        </Notice>
      )}

      {messages === 0 ? <p class="muted">{words.noTraffic}</p> : <Effects preview={preview} />}
    </>
  );
}

function Effects({ preview }: { preview: Preview }) {
  const words = useWords();
  const format = useFormat();
  return (
    <>
      <h3>{words.tried(preview.messages)}</h3>
      <div class="tallies three">
        {EFFECTS.map((kind) => (
          <p key={kind} class={preview[kind].count === 0 ? 'zero' : undefined}>
            <b>{format.number(preview[kind].count)}</b> {words.effects[kind]}
          </p>
        ))}
      </div>
      {preview.terms && <RankedTerms terms={preview.terms} />}
      <ul class="examples">
        {EFFECTS.flatMap((kind) => preview[kind].examples).map(({ text, before, after }, index) => (
          <li key={index}>
            <span class="grow">
              <span class="clamp">
                <Text>{text}</Text>
              </span>
              {after.text !== text && (
                <small class="clamp">
                  <Text>{after.text}</Text>
                </small>
              )}
            </span>
            <VerdictBadge action={before.action} /> <ArrowRight /> <VerdictBadge action={after.action} />
          </li>
        ))}
      </ul>
    </>
  );
}
