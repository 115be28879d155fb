import { findEmails, findLinks } from './links.ts';
import { findNumbers } from './numbers.ts';

/** Each detector reads the folded text, so disguised forms count, and returns spans of the typed text in order. */
export const DETECTORS = { link: findLinks, email: findEmails, number: findNumbers };
