import { duration, integer, optional, setting, size } from './setting.ts';

export const limitSettings = {
  maxTextLength: setting(integer(1), '10000', 'Longest message text, in UTF-16 units'),
  maxMetaBytes: setting(size, '4KiB', 'Largest meta of a message, as JSON'),
  maxFrameBytes: setting(size, '128KiB', 'Largest frame'),
  maxBatchMessages: setting(integer(1), '1000', 'Most messages in one HTTP request'),
  maxBatchBytes: setting(size, '32MiB', 'Largest body of an HTTP moderation request'),
  playerRate: setting(integer(1), '10', 'Messages a second that a player may keep up'),
  playerBurst: setting(integer(1), '20', 'Messages that a player may send at once'),
  playerRooms: setting(integer(1), '100', "Most rooms that a player's connection may be in"),
  serverRooms: setting(integer(1), '100000', "Most rooms that a server's connection may be in"),
  maxSenders: setting(integer(1, 10_000_000), '200000', "Most senders that a gateway remembers for a policy's checks"),
  maxUnsentBytes: setting(size, '4MiB', 'Most bytes waiting for one reader before it is closed'),
  maxConnections: setting(integer(1), '100000', 'Most open connections; more are refused'),
  playerConnections: optional(integer(1), 'Most connections of one player; without it, 10 on a half-full gateway'),
  maxUnauthenticated: setting(integer(1), '10000', 'Most connections without a token; the oldest is closed'),
  authTimeout: setting(duration, '10s', 'Time that a connection has to authenticate'),
};
