import { type Patch, type PreviewMessage, previewRequestSchema } from '../../shared/dictionary/api.ts';
import type { WordList } from '../../shared/dictionary/readers/read.ts';
import { HushgateError } from '../../shared/errors.ts';
import { readUpload, type Upload } from './upload.ts';

export type ProposedChange = (WordList | { patch: Patch } | { builtin: true }) & {
  messages?: PreviewMessage[] | undefined;
};

const PATCH_FIELDS = ['add', 'remove', 'allow', 'disallow'];
const REQUEST_FIELDS = ['file', 'builtin', 'messages', ...PATCH_FIELDS];

/**
 * Returns the body if it is a JSON preview request. Any other body is a word-list file, whose reader reports its
 * errors.
 */
function requestIn({ pages, contentType = '' }: Upload): object | undefined {
  if (!/^application\/json/i.test(contentType)) return undefined;
  try {
    const body = JSON.parse(Buffer.concat(pages).toString());
    return REQUEST_FIELDS.some((field) => field in body) ? body : undefined;
  } catch {
    return undefined;
  }
}

export async function readProposedChange(name: string, upload: Upload): Promise<ProposedChange> {
  const body = requestIn(upload);
  if (!body) return readUpload(name, upload);
  const { data, error } = previewRequestSchema.safeParse(body);
  if (error) throw new HushgateError('bad_request', `"${error.issues[0].path.join('.')}": ${error.issues[0].message}`);

  const { file, builtin, messages: given, ...fields } = data;
  const messages = given?.map((message) => (typeof message === 'string' ? { text: message } : message));
  const read = async (bytes: Buffer<ArrayBuffer>, contentType?: string) => ({
    ...(await readUpload(name, { ...upload, pages: [bytes], contentType })),
    messages,
  });
  if (file === undefined && fields.rules) return read(Buffer.from(JSON.stringify(fields)), upload.contentType);
  const stray = Object.keys(fields).find((field) => file !== undefined || builtin || !PATCH_FIELDS.includes(field));
  if (stray !== undefined) {
    throw new HushgateError(
      'bad_request',
      `unexpected ${JSON.stringify(stray)}: give a "file", or "rules", or a patch`,
    );
  }
  if (builtin) return { builtin, messages };
  return file === undefined ? { patch: fields, messages } : read(Buffer.from(file, 'base64'));
}
