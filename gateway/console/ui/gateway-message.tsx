import { useState } from 'preact/hooks';
import type { FaultCode } from '../api/request.ts';
import { inChinese } from '../language/gateway-messages.ts';
import { language } from '../state/preferences.ts';
import { Text } from './text.tsx';

/** Every error has a code, so an error with no translation yet can still say in Chinese what to do. */
const ADVICE: Record<FaultCode | 'warning', string> = {
  offline: '请检查网络，稍后重试。',
  unavailable: '没有做出任何更改，请稍后重试。',
  bad_request: '填写或上传的内容有误，请检查后重试。',
  unauthorized: '请使用有效的令牌重新登录。',
  forbidden: '如需此权限，请联系管理员。',
  muted: '处罚到期或解除后才能发言。',
  not_found: '它可能已被删除或已过期，请刷新页面。',
  conflict: '它的状态已经改变，请刷新后再试。',
  precondition_failed: '请重新预览后再应用。',
  too_large: '超过了网关的上限，请减少内容后重试。',
  rate_limited: '请稍等片刻再试。',
  internal: '原因见网关日志。',
  warning: '网关给出了一条警告。',
};

/** Shows an error or a warning from the gateway in the console's language. A warning has no `code`. */
export function GatewayMessage({ code, children }: { code?: FaultCode; children: string }) {
  const [showsEnglish, setShowsEnglish] = useState(false);
  if (language.value === 'en') return <Text>{children}</Text>;
  const chinese = inChinese(children);
  if (chinese) return <Text>{chinese}</Text>;
  return (
    <span>
      {ADVICE[code ?? 'warning']}{' '}
      {showsEnglish ? (
        <span lang="en">
          <Text>{children}</Text>
        </span>
      ) : (
        <button type="button" class="link" onClick={() => setShowsEnglish(true)}>
          查看英文详情
        </button>
      )}
    </span>
  );
}
