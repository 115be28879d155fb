// Reads lists of hosts to block: hosts files, the host rules of ad blockers, and dnsmasq's settings.
import { excerpt } from '../fault.ts';
import { type Format, linesOf, shareOf } from './format.ts';

const HOSTS_LINE = /^(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-f]*::[\da-f]*(?:%\w+)?)\s+([^#]+)/i;
const AD_BLOCKER_LINE = /^(?:@@)?\|\|([^\s/^$]+)\^?(?:\$.*)?$/;
const DNSMASQ_LINE = /^(?:address|server|local)=\/([^/]+)\//;
const ANY_LINE = new RegExp([HOSTS_LINE, AD_BLOCKER_LINE, DNSMASQ_LINE].map(({ source }) => source).join('|'), 'i');
const AD_BLOCKER_COMMENT = /^(!|\[Adblock)/i;
const HOST = /^(?:\*?\.)?((?:[\p{L}\p{M}\p{N}_-]+\.)+[\p{L}\p{M}\p{N}-]+)\.?$/u;
/** Hosts files begin with these names of the machine itself. */
const OWN_NAME = /^(localhost(\.localdomain)?|local|broadcasthost|ip6-\w+|0\.0\.0\.0)$/;

export const hosts: Format = {
  recognizes({ sample }) {
    const lines = sample.filter((line) => !AD_BLOCKER_COMMENT.test(line));
    return shareOf(lines, ANY_LINE) > 0.5;
  },

  read({ text }, list) {
    for (const [content, line] of linesOf(text)) {
      if (AD_BLOCKER_COMMENT.test(content)) continue;
      const names = ANY_LINE.exec(content)?.slice(1).find(Boolean) ?? content.replace(/\s#.*/, '');
      for (const name of names.trim().toLowerCase().split(/\s+/)) {
        if (OWN_NAME.test(name)) continue;
        const host = name.length <= 255 && HOST.exec(name)?.[1];
        if (!host) list.odd('unsupported', line, () => `${excerpt(name)} is not a host name`);
        else if (content.startsWith('@@')) list.addAllowed(host, line);
        else list.add(host, line);
      }
    }
  },
};
