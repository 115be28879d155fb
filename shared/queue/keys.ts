/** The keys that review keeps in Redis beside BullMQ's own, which are in `bullmq.ts`. */
import { key } from '../redis/connection.ts';

/** The 1 is the version of this layout. A name from outside comes last in a key, so it cannot spell another key. */
const own = (name: string) => key('cases', 1, name);
/** Version 0.1 does not know these keys, and leaves them alone. */
const added = (name: string) => key('cases', 2, name);

/** A key that ends in a colon is a prefix, and its comment says what follows it. */
export const KEYS = {
  /** Followed by a journal segment's name, it holds how many of the segment's bytes are in the queue. */
  shipped: own('shipped:'),
  /** Followed by a case's id, it marks the case as closed, so that a late retry of its message opens no new one. */
  closed: own('closed:'),
  /** Followed by a name, each of these is an index: a sorted set of undecided cases, scored by rank. */
  user: own('user:'),
  room: own('room:'),
  category: own('category:'),
  /** The cases that wait for a moderator and are no longer offered to workers, scored as in the queue. */
  escalated: own('escalated'),
  /** The undecided held messages, scored by the time at which they time out. */
  held: own('held'),
  /**
   * Followed by `DECISION:USER`, it holds a user's closed cases, scored by their closing time in seconds. The decision
   * is `none` for a case that a worker completed without deciding it.
   */
  history: own('history:'),
  /** Followed by a user, it holds the cases that count towards an automatic mute, scored by time. */
  autoMute: own('strikes:'),
  /** Followed by `hits`, `dismissed` or `upheld`, it is a sorted set of terms, scored by that count. */
  terms: own('terms:'),
  /** A hash from `KIND:USER` to the sanction as JSON. */
  sanctions: own('sanctions'),
  /** The same names, scored by the time at which each sanction ends. */
  sanctionEnds: own('sanction-ends'),
  /** These two hold the sanctions of the kind `shadow`, in the same way. */
  shadows: added('shadows'),
  shadowEnds: added('shadow-ends'),
  /** Followed by a user, it holds their points. `lua/includes/strikes.lua` lists its fields. */
  strikes: added('points:'),
  /** The policy's settings for strikes when points were last given, as JSON. */
  strikeSettings: added('strike-settings'),
  /** A hash from a user to the ban that waits for a moderator, as JSON. */
  pendingBans: added('pending-bans'),
  /** The cases that moderators have claimed. */
  claimed: added('claimed'),
  /** The routine cases that closed by themselves, scored by the time at which each is deleted. */
  keptBriefly: added('kept-briefly'),
  /** The jobs that workers have completed, and the state of the search for them (`lua/bullmq/worker-results.lua`). */
  workerResults: added('worker-results'),
  resultSearch: added('result-search'),
  /** This exists while a gateway of version 0.1 is live. */
  oldGatewayLive: added('old-gateway-live'),
  /** A hash from each set that a migration is scanning to the scan's cursor. */
  repairCursors: added('repair-cursors'),
  /** This key never exists. Scripts delete it in order to make a write that changes nothing. */
  unused: added('unused'),
  /** A hash from a proposal's id to the proposal as JSON. */
  proposals: own('proposals'),
  /** The open incidents, scored so that the most urgent comes first. */
  incidents: own('incidents'),
  /** Followed by an incident's id, each of these holds a part of it. `lua/incidents/members.lua` describes them. */
  incident: own('incident:'),
  incidentCases: own('incident-cases:'),
  incidentUsers: own('incident-users:'),
  incidentRooms: own('incident-rooms:'),
  incidentLease: own('incident-lease:'),
  /** A hash of recent texts that may start a wave. `lua/incidents/grouping.lua` describes it. */
  waveIndex: own('wave-index'),
  /** Followed by the id that a wave would have, these hold its hashed senders and its cases so far, scored by time. */
  waveSenders: own('wave-senders:'),
  waveCopies: own('wave-copies:'),
  /** Followed by an operation's id, these hold it, the list of its cases, and the sanctions that it changed. */
  operation: own('operation:'),
  operationCases: own('operation-cases:'),
  operationSanctions: own('operation-sanctions:'),
  /** Followed by a moderator, it lists their latest operations, newest first. */
  operationsBy: own('operations-by:'),
  /** The operations that are under way, scored by the time at which another gateway may take each over. */
  unfinished: own('unfinished'),
  /** Followed by a user, it holds the cases that they reported, scored by time. */
  reporter: own('reporter:'),
  /** Followed by `report:USER` or `appeal:USER`, it counts that user's recent requests. */
  requests: own('requests:'),
  /** Followed by a user, it lists the log entries of their latest sanctions and lifts, newest first. */
  pastSanctions: own('past-sanctions:'),
  /** A hash of the terms that moderators have added for a short time, as JSON. */
  temporaryTerms: own('temporary-terms'),
  /** Followed by `NAME:HOUR`, it holds one hour of the overview's figures. */
  figures: own('figures:'),
  /** Followed by an incident's id, `held` or `pause`, it marks an alert as sent. */
  alerted: own('alerted:'),
  /** The gateway that sweeps sets this for a moment, so that the others do not do the same work. */
  sweeping: own('sweeping'),
  /** The audit log, which is a stream. A channel of the same name says when it has grown. */
  log: own('log'),
};
