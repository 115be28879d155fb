import { isIP } from 'node:net';
import { type Kind, listOf, optional, secret, setting, text } from './setting.ts';

const addressRange: Kind<string> = {
  expected: 'an IP address or a range such as 10.0.0.0/8',
  read(value) {
    const [, address = '', bits = '1'] = /^([^/]+)(?:\/(\d+))?$/.exec(value) ?? [];
    const version = isIP(address);
    return version !== 0 && +bits >= 1 && +bits <= (version === 4 ? 32 : 128) ? value : undefined;
  },
};

export const accessSettings = {
  secret: optional(
    secret,
    'Signs server, moderator and ops tokens; without it, one is made and kept in the data folder',
  ),
  playerSecret: optional(secret, 'Signs player tokens and no others; without it, derived from the secret'),
  extraSecret: optional(secret, 'A second secret whose tokens are accepted, during a rotation'),
  extraPlayerSecret: optional(secret, 'A second player secret whose tokens are accepted, during a rotation'),
  allowedOrigins: setting(listOf(text), '*', "Web origins (globs) that may connect, besides the gateway's own"),
  trustedProxies: setting(
    listOf(addressRange),
    'none',
    'Addresses or ranges of proxies whose X-Forwarded headers are believed',
  ),
  tlsCertFile: optional(text, 'Certificate chain (PEM); with the key, the port speaks HTTPS and WSS'),
  tlsKeyFile: optional(text, 'Private key (PEM) of the certificate'),
};
