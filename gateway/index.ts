/** The entry point `hushgate/server`, which runs a gateway inside the caller's own process. */
import { HushgateError } from '../shared/errors.ts';
import { createLog } from '../shared/log.ts';
import { loadConfig, SETTING_GROUPS, type SettingName } from '../shared/settings/config.ts';
import { duration } from '../shared/settings/setting.ts';
import { signToken } from './access/tokens.ts';
import { startGateway as start } from './server.ts';

export { type ErrorCode, HushgateError } from '../shared/errors.ts';

/**
 * A gateway's settings under their camelCase names. A value is written as on the command line, such as `'10s'`, or is
 * a number (of milliseconds or bytes), a boolean or a list.
 */
export type GatewaySettings = { [Name in SettingName]?: string | number | boolean | readonly string[] | undefined };

/** Says whom a token is for. */
export interface TokenOptions {
  /** What the token's bearer may do. */
  role: 'player' | 'server' | 'moderator' | 'ops';
  /** The bearer's name. */
  sub: string;
  /** Globs of the rooms that a player may use, or to which a moderator is limited. */
  rooms?: string[] | undefined;
  /** A player's roles in the chat. */
  roles?: string[] | undefined;
  /** How long the token is valid, such as `'15m'`, or in milliseconds. The default is one day. */
  ttl?: string | number | undefined;
}

/** A gateway that is running in this process. */
export interface RunningGateway {
  /** The address of its HTTP API, console and Socket.IO server. Pass it to `createClient`. */
  readonly url: string;
  /** Signs a token that this gateway accepts. */
  token(options: TokenOptions): Promise<string>;
  /** Answers the accepted requests, and then ends every connection, thread and process of the gateway. */
  stop(): Promise<void>;
}

/**
 * Starts a gateway, and resolves when it listens. A setting that is not given comes from its `HUSHGATE_` variable, or
 * has its default. The gateway installs no signal handlers and never exits the process, so call `stop` yourself.
 */
export async function startGateway(settings: GatewaySettings = {}): Promise<RunningGateway> {
  const config = loadConfig(textsOf(settings), process.env, (name) => `startGateway: "${name}"`);
  const { url, secrets, stop } = await start(config, await createLog(config.logLevel));
  async function token({ role, sub, rooms, roles, ttl = '1d' }: TokenOptions): Promise<string> {
    const ttlMs = duration.read(`${ttl}`);
    if (ttlMs === undefined) throw new HushgateError('bad_request', `"ttl" must be ${duration.expected}`);
    const scope = role === 'moderator' && rooms ? { limitedTo: rooms } : { rooms };
    return signToken({ role, sub, roles, ...scope }, ttlMs, secrets);
  }
  return { url, token, stop };
}

/** Writes each value as it would be typed, so that one parser reads flags, variables and these settings. */
function textsOf(settings: GatewaySettings): Record<string, string> {
  const wrong = (fault: string) => new HushgateError('bad_request', `startGateway: ${fault}`);
  if (typeof settings !== 'object' || settings === null) throw wrong('the settings must be an object');
  const texts: Record<string, string> = {};
  for (const [name, value] of Object.entries(settings)) {
    if (!Object.values(SETTING_GROUPS).some((group) => Object.hasOwn(group, name)))
      throw wrong(`there is no setting "${name}"`);
    if (value === undefined || value === null) continue;
    if (Array.isArray(value)) texts[name] = value.join() || 'none';
    else if (typeof value !== 'object' && typeof value !== 'function') texts[name] = `${value}`;
    else throw wrong(`"${name}" must be a string, a number, a boolean or a list`);
  }
  return texts;
}
