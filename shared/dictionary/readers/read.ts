import { type Dictionary, parseDictionary } from '../schema.ts';

export interface ReadOptions {
  name: string;
  fileName?: string;
  contentType?: string;
  encoding?: string;
  separator?: string;
}

export interface Reading {
  dictionary: Dictionary;
  warnings: string[];
}

/** Reads a JSON dictionary, or a UTF-8 list with a term a line. */
export async function readDictionary(bytes: Uint8Array, { name }: ReadOptions): Promise<Reading> {
  const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes).trim();
  const lines = () => text.split(/\r\n?|\n/).map((line) => line.trim());
  const value = /^[[{]/.test(text) ? JSON.parse(text) : [...new Set(lines())].filter((line) => line && line[0] !== '#');
  const dictionary = parseDictionary(Array.isArray(value) ? { name, rules: value } : { ...value, name });
  return { dictionary, warnings: [] };
}
