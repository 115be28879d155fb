// The real matching thread, made to die or hang on cue: a text `crash FILE` or `hang FILE` does so if FILE does not
// exist yet and creates it, so that it happens once; `always crash` does so every time.
import { existsSync, writeFileSync } from 'node:fs';
import { parentPort } from 'node:worker_threads';

function failOnCue(text) {
  if (text === 'always crash') process.exit(1);
  const [, fault, file] = /^(crash|hang) (.+)$/.exec(text) ?? [];
  if (!fault || existsSync(file)) return;
  writeFileSync(file, '');
  if (fault === 'crash') process.exit(1);
  for (;;);
}

const listen = parentPort.on.bind(parentPort);
parentPort.on = (event, answer) =>
  listen(event, (order) => {
    order.texts?.forEach(failOnCue);
    answer(order);
  });
await import('../../dist/workers/matching/thread.js');
