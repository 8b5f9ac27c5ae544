import { Gateway } from '../gateway/gateway';
import { surviveFaults } from '../util/lifetime';
import { Announcer } from '../workspace/announcer';
import { ThreadJobs } from '../workspace/jobs/threads';
import { Session } from '../workspace/session';

const FLUSH_MS = 50;

export function lsp(clangdArgs: string[], options: { clangd?: string }): void {
  surviveFaults();
  const launch = { argv: [options.clangd ?? 'clangd', ...clangdArgs], cwd: process.cwd() };
  const session = new Session({ jobs: new ThreadJobs(), launch }, true);
  process.stderr.on('error', () => {});
  const stderr = (text: string) => void process.stderr.write(text);
  new Gateway(process.stdin, process.stdout, {
    session,
    announcer: new Announcer(session),
    launch,
    stderr,
  }).on('closed', (clean) => {
    session.stop();
    // The clangds get a moment to remove their temporary files.
    setTimeout(() => process.exit(clean ? 0 : 1), FLUSH_MS);
  });
}
