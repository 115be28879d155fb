import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { temporaryFolder } from './gateway.ts';

export type Certificate = Awaited<ReturnType<typeof makeCertificate>>;

/** A self-signed certificate for that one name, from the `openssl` command. */
export async function makeCertificate(name = 'IP:127.0.0.1') {
  const folder = temporaryFolder();
  const [certFile, keyFile] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=hushgate-test';
  const names = ['-addext', `subjectAltName=${name}`];
  await promisify(execFile)('openssl', [...request.split(' '), ...names, '-out', certFile, '-keyout', keyFile]);
  return { certFile, keyFile };
}
