import { parentPort } from 'node:worker_threads';
import { messageOf, UserError } from '../../util/errors';
import { logError } from '../../util/log';
import { inlineJobs } from './jobs';
import type { Answer, Question } from './threads';

parentPort!.on('message', ({ id, name, request }: Question) => {
  const answer = (fields: Omit<Answer, 'id'>) => parentPort!.postMessage({ id, ...fields });
  inlineJobs.run(name, request as never).then(
    (result) => answer({ result }),
    (error: unknown) => {
      if (!(error instanceof UserError)) logError(error);
      answer({ error: messageOf(error) });
    },
  );
});
