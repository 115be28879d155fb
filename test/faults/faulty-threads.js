// Loaded into a gateway with `--import`. A real thread dies or hangs on its next order once a file named for it, such
// as `matching.crash` or `compile.hang`, is in the folder FAULT_CUES. It takes the file away, so that happens once.
import { unlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isMainThread, parentPort, workerData } from 'node:worker_threads';

function takeCue(fault) {
  const thread = workerData?.thread ?? basename(dirname(process.argv[1]));
  try {
    unlinkSync(join(process.env.FAULT_CUES, `${thread}.${fault}`));
    return true;
  } catch {
    return false;
  }
}

if (!isMainThread) {
  const listen = parentPort.on.bind(parentPort);
  parentPort.on = (event, answer) =>
    listen(event, (order) => {
      if (takeCue('crash')) throw new Error('crashed on cue');
      if (takeCue('exit')) process.exit();
      if (takeCue('hang')) for (;;);
      answer(order);
    });
}
