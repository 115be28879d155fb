// Vitest kills a test file's process, so Node never gets to save that process's coverage by itself.
import { takeCoverage } from 'node:v8';
import { afterAll } from 'vitest';

afterAll(() => takeCoverage());
