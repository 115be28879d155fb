/**
 * Reads Socket.IO's packets. Its own decoder would parse every packet in full as it arrives. So it gets only the small
 * packets that open and close a socket, and events go to the connection as text.
 */
import { Decoder } from 'socket.io-parser';
import { isFields } from '../../shared/fields.ts';
import type { Config } from '../../shared/settings/config.ts';
import { JsonScanner, SMALL_JSON_BYTES, UNLIMITED } from '../json/scanner.ts';
import { frameFault, parseJson, RefusedFrame, readFrame } from './read-frame.ts';

/** An event of the main namespace starts with its type, 2, and the id of its acknowledgement if it asks for one. */
const EVENT_HEADER = /^2(?:\/,)?(\d{0,15})(?=\[)/;
/** The header of any other packet may also name a namespace, which Socket.IO repeats when it refuses it. */
const OTHER_HEADER = /^[013](?:\/[^,]{0,256}(?:,|$))?\d{0,15}(?=[[{]|$)/;

/** Splits an event into its acknowledgement's id and its JSON list. It returns `undefined` for any other packet. */
export function splitEvent(packet: unknown): { ackId: string; json: string } | undefined {
  const header = typeof packet === 'string' && EVENT_HEADER.exec(packet);
  return header ? { ackId: header[1], json: header.input.slice(header[0].length) } : undefined;
}

/** Turns an event's list, which starts with the request's type and fields, into what `readFrame` gives. */
export function readEvent(json: string, config: Config): unknown {
  const isSmall = 3 * json.length <= Math.min(SMALL_JSON_BYTES, config.maxFrameBytes);
  const list = isSmall ? parseJson(json) : readTypeAndFields(Buffer.from(json), config);
  if (!Array.isArray(list)) return undefined;
  const [type, fields] = list;
  if (fields instanceof RefusedFrame) return fields;
  // Copying a frame with thousands of fields would take longer than parsing it.
  return isFields(fields ?? {}) ? Object.assign(fields ?? {}, { type }) : undefined;
}

function readTypeAndFields(bytes: Buffer, config: Config): unknown[] | undefined {
  const scanner = new JsonScanner(bytes);
  const list: unknown[] = [];
  while (list.length < 2 && scanner.take(list.length === 0 ? '[' : ',')) {
    const start = scanner.at;
    scanner.skipValue(UNLIMITED);
    list.push(readFrame(bytes.subarray(start, scanner.at), config, true));
  }
  return list.includes(undefined) ? undefined : list;
}

/**
 * Returns the decoder class for Socket.IO's server, which closes a session whose packet makes the decoder throw. Binary
 * attachments are refused, because they come as separate packets that would avoid the frame limit.
 */
export function decoderFor(config: Config): typeof Decoder {
  return class extends Decoder {
    override add(packet: unknown): void {
      if (splitEvent(packet)) return;
      const header = typeof packet === 'string' && OTHER_HEADER.exec(packet);
      if (!header) throw new Error('the packet is not one that the gateway takes');
      const fault = frameFault(Buffer.from(header.input.slice(header[0].length)), config, false);
      if (fault) throw fault;
      super.add(packet);
    }
  };
}
