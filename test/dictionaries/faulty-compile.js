// Loaded into a gateway and its threads. While the file named by FAULT_FILE exists, a compile does what it says.
import { existsSync, readFileSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';

if (workerData?.thread === 'compile') {
  const on = parentPort.on.bind(parentPort);
  parentPort.on = (event, listener) =>
    on(event, (request) => {
      const fault =
        request?.task === 'build' && existsSync(process.env.FAULT_FILE) && readFileSync(process.env.FAULT_FILE, 'utf8');
      if (fault === 'crash') throw new Error('a planted crash');
      while (fault === 'hang') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
      listener(request);
    });
}
