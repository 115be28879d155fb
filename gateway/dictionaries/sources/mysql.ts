import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { type Connection, type ConnectionOptions, createConnection, type FieldPacket } from 'mysql2';
import { headingOf } from '../../../shared/dictionary/readers/columns.ts';
import { excerpt, refuse } from '../../../shared/dictionary/readers/fault.ts';
import type { ReadOptions, WordList } from '../../../shared/dictionary/readers/read.ts';
import type { Row } from '../../../shared/dictionary/readers/rows.ts';
import { readTable } from '../../../shared/dictionary/readers/table.ts';
import { createLimitCheck } from './bytes.ts';
import { credentialsOf, parseUrl, unescaped } from './url.ts';
import { readValues } from './values.ts';

/** A query's result. Each cell holds its bytes as a Latin-1 string, which takes a tenth of the memory of a Buffer. */
interface Result {
  names: string[];
  binary: boolean[];
  rows: string[][];
}

const BINARY_CHARACTER_SET = 63;

function parseAddress(address: string): ConnectionOptions {
  const url = parseUrl(address);
  const { socket, ssl, ca, ...unknown } = Object.fromEntries(url.searchParams);
  const [stray] = Object.keys(unknown);
  if (stray) refuse(`the URL's parameter ${excerpt(stray)} is unknown: use socket=PATH, ssl=true or ca=FILE`);
  if (ssl !== undefined && ssl !== 'true') refuse('write ssl=true, or leave it out');
  const host = url.hostname.replace(/^\[|\]$/g, '');
  // If the host is an IP address, the driver checks the certificate against "localhost".
  if ((ssl || ca) && isIP(host)) refuse("over TLS, give the server's name as its certificate has it, not its address");
  return {
    ...credentialsOf(url),
    host,
    port: Number(url.port || 3306),
    socketPath: socket,
    database: unescaped(url.pathname.slice(1)) || undefined,
    ssl: ssl || ca ? { ca: ca && readFileSync(ca, 'utf8'), rejectUnauthorized: true, verifyIdentity: true } : undefined,
    charset: 'utf8mb4',
    flags: ['-LOCAL_FILES'],
  };
}

/** Runs the query. It resolves only when the result is complete, so that half a list is never taken for the whole. */
function select(connection: Connection, sql: string, signal: AbortSignal): Promise<Result> {
  const count = createLimitCheck();
  const rows: string[][] = [];
  let fields: FieldPacket[] = [];
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    connection.on('error', reject);
    connection.query('SET SESSION TRANSACTION READ ONLY', (error) => {
      if (error) return reject(error);
      connection
        .query({ sql, rowsAsArray: true, typeCast: (field) => field.string('latin1') ?? '' })
        .on('error', reject)
        .on('fields', (found?: FieldPacket[]) => {
          fields = found ?? fields;
        })
        .on('result', (row) => {
          if (!Array.isArray(row)) return;
          try {
            count(row.join('').length);
            rows.push(row);
          } catch (error) {
            reject(error);
          }
        })
        .on('end', () => {
          const binary = fields.map(({ characterSet }) => characterSet === BINARY_CHARACTER_SET);
          resolve({ names: fields.map(({ name }) => name), binary, rows });
        });
    });
  });
}

/**
 * Returns a function that runs a query in a read-only session. A single column holds the terms. Several columns are
 * identified by their names.
 */
export function mysqlSource(
  url: string,
  sql: string,
  options: ReadOptions,
): (signal: AbortSignal) => Promise<WordList> {
  if (!sql.trim()) refuse("put the query after a #, as in 'mysql://user@localhost/chat#SELECT word FROM banned'");
  const settings = parseAddress(url);

  return async (signal) => {
    const connection = createConnection(settings);
    signal.addEventListener('abort', () => connection.destroy());
    const { names, binary, rows } = await select(connection, sql, signal);
    connection.end(() => {});
    const columns = names.length === 1 ? ['term' as const] : names.map(headingOf);
    if (!columns.includes('term')) refuse('the query gives no column of terms: name one with "AS term"');

    return readValues('row', options, ({ list, decode }) => {
      list.place = (line) => (line === 0 ? 'the query' : `row ${line}`);
      function* decoded(): Generator<Row> {
        for (const [index, row] of rows.entries()) {
          // The server converts text columns to UTF-8. Only binary ones can be in another encoding.
          const cells = row.map((cell, at) => {
            const bytes = Buffer.from(cell, 'latin1');
            return binary[at] && columns[at] ? decode(bytes, index + 1) : bytes.toString();
          });
          yield { line: index + 1, cells };
        }
      }
      readTable(decoded(), { columns, header: { line: 0, cells: names }, firstLine: 1 }, list);
    });
  };
}
