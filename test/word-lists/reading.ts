import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { crc32, deflateRawSync } from 'node:zlib';
import { onTestFinished } from 'vitest';
import { openSource } from '../../gateway/dictionaries/sources/source.ts';
import { readDictionary } from '../../shared/dictionary/readers/read.ts';
import type { Certificate } from '../harness/certificate.ts';

export const read = (file: string | Uint8Array, options = {}) =>
  readDictionary(typeof file === 'string' ? Buffer.from(file) : file, { name: 'chat', ...options });

export const rulesOf = async (file: string | Uint8Array, options = {}) => (await read(file, options)).dictionary.rules;

export const open = (source: string, options = {}) =>
  openSource(source, { name: 'chat', timeoutMs: 30_000, ...options });

export const rulesAt = async (source: string, options = {}) =>
  (await (await open(source, options)).read()).dictionary.rules;

/** An HTTP server on loopback for the length of one test. Gives its URL. */
export async function serve(listener: RequestListener, certificate?: Certificate) {
  const tls = certificate && { cert: readFileSync(certificate.certFile), key: readFileSync(certificate.keyFile) };
  const server = (tls ? createSecureServer(tls, listener) : createServer(listener)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http${tls ? 's' : ''}://127.0.0.1:${server.address().port}`;
}

/** A zip archive. `claimedSize` is what each file says that it unpacks to, if not the truth. */
export function zip(files: Record<string, string | Buffer>, { claimedSize = undefined as number | undefined } = {}) {
  const bodies = [];
  const directory = [];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const plain = Buffer.from(content);
    const packed = deflateRawSync(plain, { level: 3 });
    const name = Buffer.from(path);
    const shared = Buffer.alloc(26);
    shared.writeUInt16LE(20, 0);
    shared.writeUInt16LE(8, 4);
    shared.writeUInt32LE(crc32(plain), 10);
    shared.writeUInt32LE(packed.length, 14);
    shared.writeUInt32LE(claimedSize ?? plain.length, 18);
    shared.writeUInt16LE(name.length, 22);
    const position = Buffer.alloc(14);
    position.writeUInt32LE(offset, 10);
    bodies.push(Buffer.from('PK\x03\x04'), shared, name, packed);
    directory.push(Buffer.from('PK\x01\x02\x14\0'), shared, position, name);
    offset += 30 + name.length + packed.length;
  }
  const end = Buffer.alloc(22);
  end.write('PK\x05\x06');
  end.writeUInt16LE(Object.keys(files).length, 8);
  end.writeUInt16LE(Object.keys(files).length, 10);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...bodies, ...directory, end]);
}

const cellXml = (cell: string | number) =>
  typeof cell === 'number' ? `<c><v>${cell}</v></c>` : `<c t="inlineStr"><is><t>${cell}</t></is></c>`;

export const rowsXml = (rows: (string | number)[][]) =>
  rows.map((cells) => `<row>${cells.map(cellXml).join('')}</row>`).join('');

/** The files of a workbook whose sheets hold this XML. */
export function workbookFiles(...sheets: string[]) {
  const each = (write: (at: number) => string) => sheets.map((_, at) => write(at + 1)).join('');
  return {
    'xl/workbook.xml': `<workbook>${each((at) => `<sheet name="Sheet${at}" r:id="r${at}"/>`)}</workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each(
      (at) => `<Relationship Id="r${at}" Type="relationships/worksheet" Target="sheet${at}.xml"/>`,
    )}</Relationships>`,
    ...Object.fromEntries(sheets.map((xml, at) => [`xl/sheet${at + 1}.xml`, `<worksheet>${xml}</worksheet>`])),
  };
}

export const workbook = (...sheets: (string | number)[][][]) => zip(workbookFiles(...sheets.map(rowsXml)));
