import { parentPort, workerData } from 'node:worker_threads';
import type { Bar } from '../../protocol/tick.js';
import { Shard } from './shard.js';

const shard = new Shard(workerData);

parentPort?.on('message', (runs: Bar[][]) => parentPort?.postMessage(shard.work(runs)));
