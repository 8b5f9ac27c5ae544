import { isDeepStrictEqual } from 'node:util';

/** What was kept from earlier steps changes no answer. */
export async function keptEqualsFresh({ generated, ask, askAfresh, isFirst }) {
  const { project, files, main } = generated;
  const faults = [];
  const ownFiles = files.filter((file) => file.startsWith(project.root));
  for (const call of [['check'], ['status', ...ownFiles], ['branches', main]]) {
    const kept = await ask(...call);
    // The first asking only fills the caches.
    const fresh = isFirst ? kept : await askAfresh(...call);
    if (isDeepStrictEqual(kept, fresh)) continue;
    faults.push(`${call[0]} is stale: ${JSON.stringify(kept)}, and with no cache ${JSON.stringify(fresh)}`);
  }
  return faults;
}
