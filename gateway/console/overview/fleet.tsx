import type { GatewayStatus, Status } from '../../../shared/dictionary/api.ts';
import { useResource } from '../api/resource.ts';
import { UpgradeNotice } from '../dictionaries/builtins.tsx';
import { useFormat } from '../language/format.ts';
import { Badge } from '../ui/badges.tsx';
import { GatewayMessage } from '../ui/gateway-message.tsx';
import { Loaded, Notice } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Text } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { useWords } from './words.ts';

const TONES = { current: 'good', behind: 'warn', ahead: 'bad' } as const;

export function Fleet() {
  const words = useWords();
  const format = useFormat();
  const status = useResource<Status>('status', {}, 3000);

  const figure = (title: string, cell: Column<GatewayStatus>['cell']): Column<GatewayStatus> => ({
    title,
    kind: 'number',
    labelled: true,
    cell,
  });
  const columns: Column<GatewayStatus>[] = [
    {
      title: words.gateway,
      kind: 'main',
      cell: ({ url, host, error }) => (
        <>
          <Text>{url}</Text>
          <small class="clamp">
            <Text>{error ? `${host} · ${error}` : host}</Text>
          </small>
        </>
      ),
    },
    { title: words.state, cell: ({ state }) => <Badge tone={TONES[state]}>{words.states[state]}</Badge> },
    figure(words.revision, ({ revision }) => revision ?? '–'),
    figure(words.connections, ({ connections }) => format.number(connections)),
    figure(words.journal, ({ journalBytes }) => format.bytes(journalBytes)),
    figure(words.tables, ({ tableBytes }) => format.bytes(tableBytes)),
    figure(words.version, ({ version }) => <Text>{version}</Text>),
    { title: words.started, labelled: true, cell: ({ startedAt }) => <Time at={startedAt} /> },
  ];

  return (
    <section class="card">
      <header class="padded stack">
        <div class="row spread">
          <h2>{words.gateways}</h2>
          {status.data?.revision != null && <span class="muted">{words.stored(status.data.revision)}</span>}
        </div>
        <UpgradeNotice names={status.data?.upgradable} />
        {status.data?.warnings.map((warning) => (
          <Notice key={warning}>
            <GatewayMessage>{warning}</GatewayMessage>
          </Notice>
        ))}
      </header>
      <Loaded from={status}>
        {({ gateways }) => <Table label={words.gateways} columns={columns} rows={gateways} keyOf={({ id }) => id} />}
      </Loaded>
    </section>
  );
}
