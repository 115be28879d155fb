import { crc32 } from 'node:zlib';
import { SaxesParser } from 'saxes';
import yauzl, { type Entry } from 'yauzl';
import { HushgateError } from '../../../errors.ts';

export interface XmlHandlers {
  /** Tag names are given without their namespace prefix. */
  open?(name: string, attributes: Record<string, string>): void;
  text?(text: string): void;
  close?(name: string): void;
}

export interface Archive {
  has(path: string): boolean;
  /** Streams one XML file through the handlers. */
  parse(path: string, handlers: XmlHandlers): Promise<void>;
}

const MIB = 1024 * 1024;
const MAX_UNPACKED_BYTES = 512 * MIB;
/** Real workbooks unpack to 5 to 20 times their size. */
const MAX_RATIO = 100;
const ALWAYS_ALLOWED_BYTES = 16 * MIB;
const MAX_ENTRIES = 10_000;
const MAX_DEPTH = 100;
/** A cell holds 32,767 characters at most. */
const MAX_BYTES_BETWEEN_TAGS = MIB;

const localName = (name: string) => name.slice(name.indexOf(':') + 1);

/**
 * Opens a zip of XML files. Declared sizes are checked before unpacking, and yauzl stops if a file is larger than
 * declared.
 */
export async function openArchive(bytes: Buffer): Promise<Archive> {
  const zip = await yauzl.fromBufferPromise(bytes, { validateEntrySizes: true });
  if (zip.entryCount > MAX_ENTRIES) throw new Error(`it holds over ${MAX_ENTRIES} files`);
  const entries = new Map<string, Entry>();
  for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
  const limit = Math.min(MAX_UNPACKED_BYTES, Math.max(ALWAYS_ALLOWED_BYTES, bytes.length * MAX_RATIO));
  let unpacked = 0;

  async function parse(path: string, { open, text, close }: XmlHandlers): Promise<void> {
    const entry = entries.get(path.toLowerCase());
    if (!entry) throw new Error(`it lacks ${path}`);
    unpacked += entry.uncompressedSize;
    if (unpacked > limit) {
      const advice = 'save the sheet as CSV';
      throw new HushgateError('too_large', `the workbook unpacks to over ${Math.round(limit / MIB)} MiB: ${advice}`);
    }

    const parser = new SaxesParser<{ xmlns: false; position: false }>({ xmlns: false, position: false });
    let depth = 0;
    let sinceTag = 0;
    parser.on('opentag', ({ name, attributes }) => {
      if (++depth > MAX_DEPTH) throw new Error('its XML is nested too deeply');
      sinceTag = 0;
      open?.(localName(name), attributes);
    });
    parser.on('closetag', ({ name }) => {
      depth--;
      close?.(localName(name));
    });
    if (text) for (const event of ['text', 'cdata'] as const) parser.on(event, text);

    const decoder = new TextDecoder('utf-8', { fatal: true });
    let checksum = 0;
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      checksum = crc32(chunk, checksum);
      sinceTag += chunk.length;
      parser.write(decoder.decode(chunk, { stream: true }));
      if (sinceTag > MAX_BYTES_BETWEEN_TAGS) throw new Error('a cell is too long');
    }
    if (checksum !== entry.crc32) throw new Error('a checksum is wrong');
    parser.close();
  }

  return { has: (path) => entries.has(path.toLowerCase()), parse };
}
