import type { Worker } from 'node:worker_threads';
import { printable } from '../util/text';
import { MENTION_AFTER_MS, waitListeners } from '../util/waiting';
import { tell } from './terminal';

/** It writes to the descriptor, because a thread's `process.stderr` goes through the main thread. */
const TIMEKEEPER = `
const said = new Set();
let timer;
require('node:worker_threads').parentPort.on('message', (line) => {
  clearTimeout(timer);
  if (!line || said.has(line)) return;
  timer = setTimeout(() => {
    said.add(line);
    require('node:fs').writeSync(2, line);
  }, ${MENTION_AFTER_MS});
});`;

function startTimekeeper(): Worker {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most commands run no program.
  const threads = require('node:worker_threads') as typeof import('node:worker_threads');
  const worker = new threads.Worker(TIMEKEEPER, { eval: true, execArgv: [] });
  worker.on('error', () => {}).unref();
  return worker;
}

/** Says on stderr which slow program a command waits for. */
export function mentionWaits(): void {
  let timekeeper: Worker | undefined;
  waitListeners.mention = (message) => tell({ level: 'info', message });
  waitListeners.blocked = (message) => {
    const clearProgress = process.stderr.isTTY ? '\r\x1b[K' : '';
    timekeeper ??= startTimekeeper();
    timekeeper.postMessage(message && `${clearProgress}${printable(message)}\n`);
  };
}
