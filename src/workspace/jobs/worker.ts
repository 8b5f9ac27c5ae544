import { parentPort } from 'node:worker_threads';
import { declareEncodings } from '../../util/declared-encodings';
import { messageOf, UserError } from '../../util/errors';
import { logError } from '../../util/log';
import { waitListeners } from '../../util/waiting';
import { inlineJobs } from './jobs';
import type { JobAnswer, JobRequest, JobWait } from './threads';

async function run({ id, name, request, encodings }: JobRequest): Promise<JobAnswer> {
  encodings.forEach(declareEncodings);
  try {
    return { id, result: await inlineJobs[name](request as never) };
  } catch (error) {
    if (!(error instanceof UserError)) logError(error);
    return { id, error: messageOf(error) };
  }
}

waitListeners.blocked = (wait) => parentPort!.postMessage({ wait } satisfies JobWait);

parentPort!.on('message', (job: JobRequest) => {
  void run(job).then((answer) => parentPort!.postMessage(answer));
});
