// Loaded into every thread of a gateway in the soak. Each has a heap of its own, and the garbage that dictionary swaps
// leave there can lie for many minutes, which would read as a leak.
import { BroadcastChannel, isMainThread } from 'node:worker_threads';

const channel = new BroadcastChannel('collect');
channel.unref();
if (isMainThread) process.on('message', () => channel.postMessage(null));
else channel.onmessage = () => globalThis.gc?.();
