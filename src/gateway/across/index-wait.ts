import { setTimeout as pause } from 'node:timers/promises';
import { abortable, within } from '../../util/async';
import { UserError } from '../../util/errors';
import type { Clangd } from '../clangd/clangd';

const FIRST_REPORT_MS = 15_000;
const QUIET_MS = 50;

/** Resolves when a clangd that has a file open has indexed its whole database. */
export async function whenIndexed(server: Clangd, signal: AbortSignal): Promise<void> {
  if (
    !(await within(
      FIRST_REPORT_MS,
      abortable(
        signal,
        server.until('indexing', () => server.index),
      ),
    ))
  ) {
    throw new UserError('its clangd builds no index');
  }
  // A header's command is indexed as a batch of its own, which can end just before the database's begins.
  for (let last; last !== server.index; await abortable(signal, pause(QUIET_MS))) {
    last = await abortable(
      signal,
      server.until('indexing', () => server.index?.done && server.index),
    );
  }
}
