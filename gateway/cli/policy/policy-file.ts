import { existsSync } from 'node:fs';
import { type Policy, parsePolicy } from '../../../shared/conduct/policy.ts';
import { PRESET_NAMES } from '../../../shared/conduct/presets.ts';
import { decode } from '../../../shared/dictionary/readers/encoding/decode.ts';
import { lineAt, refuse, Warnings } from '../../../shared/dictionary/readers/fault.ts';
import { parseLeniently, syntaxFault } from '../../../shared/dictionary/readers/json-syntax.ts';
import { foundIn } from '../../../shared/errors.ts';
import { readBytes } from '../files.ts';

/** Reads JSON in any usual encoding. Comments and trailing commas are accepted, as they are in dictionaries. */
async function parseFile(bytes: Buffer): Promise<Policy> {
  const text = decode(bytes, {}, new Warnings());
  const value = parseLeniently(text);
  if (value === undefined) {
    const { cause, offset } = syntaxFault(text);
    refuse(`a policy must be JSON (${cause})`, lineAt(text, offset));
  }
  return parsePolicy(value);
}

/** Takes the name of a preset, the path of a file, or `-` for standard input. */
export async function readPolicy(source: string): Promise<Policy> {
  const preset = PRESET_NAMES.find((name) => name === source);
  if (preset) return { extends: preset };
  if (source !== '-' && !existsSync(source))
    refuse(`${JSON.stringify(source)} is neither a file nor a preset; the presets are ${PRESET_NAMES.join(' and ')}`);
  return parseFile(await readBytes(source)).catch(foundIn(source));
}
