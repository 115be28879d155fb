/** These components stand in for content that is loading, is empty or has failed to load. */
import { CircleAlert, type LucideIcon, TriangleAlert, WifiOff } from 'lucide-preact';
import type { ComponentChildren } from 'preact';
import type { Fault } from '../api/request.ts';
import { type Resource, refresh } from '../api/resource.ts';
import { GatewayMessage } from './gateway-message.tsx';
import { useCommonWords } from './words.ts';

export function Loading() {
  return (
    <div class="loading" role="status" aria-label={useCommonWords().loading}>
      <i />
      <i />
      <i />
    </div>
  );
}

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  hint?: ComponentChildren;
  children?: ComponentChildren;
}

export function Empty({ icon: Icon, title, hint, children }: EmptyProps) {
  return (
    <div class="empty">
      <Icon />
      <p class="title">{title}</p>
      {hint && <p>{hint}</p>}
      {children && <div class="row">{children}</div>}
    </div>
  );
}

export function Failed({ fault, retry = refresh }: { fault: Fault; retry?: () => void }) {
  const words = useCommonWords();
  const icon = fault.code === 'offline' ? WifiOff : CircleAlert;
  return (
    <div role="alert">
      <Empty icon={icon} title={words.faults[fault.code]} hint={<FaultDetail fault={fault} />}>
        <button type="button" onClick={retry}>
          {words.retry}
        </button>
      </Empty>
    </div>
  );
}

export function Loaded<T>({ from, children }: { from: Resource<T>; children: (data: T) => ComponentChildren }) {
  if (from.data !== undefined) return <>{children(from.data)}</>;
  return from.fault ? <Failed fault={from.fault} /> : <Loading />;
}

export function Notice({ tone = 'warn', children }: { tone?: 'warn' | 'bad'; children: ComponentChildren }) {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      {tone === 'bad' ? <CircleAlert /> : <TriangleAlert />}
      <div>{children}</div>
    </div>
  );
}

export function FaultText({ fault }: { fault: Fault }) {
  return (
    <>
      <strong class="fault">{useCommonWords().faults[fault.code]}</strong> <FaultDetail fault={fault} />
    </>
  );
}

export function FaultNotice({ fault }: { fault?: Fault }) {
  if (!fault) return null;
  return (
    <Notice tone="bad">
      <FaultText fault={fault} />
    </Notice>
  );
}

function FaultDetail({ fault: { code, message } }: { fault: Fault }) {
  return message ? <GatewayMessage code={code}>{message}</GatewayMessage> : null;
}
