/** The second thread of `readShared`. */
import { parentPort, workerData } from 'node:worker_threads';
import { readPieces } from './read-shared.ts';

readPieces(workerData);
parentPort?.postMessage('done');
