/** Matches a name or a path against globs. minimatch is loaded only when there are some. */
export async function globMatcher(globs: readonly string[]): Promise<(text: string) => boolean> {
  if (globs.length === 0) return () => false;
  const { Minimatch } = await import('minimatch');
  const matchers = globs.map((glob) => new Minimatch(glob, { dot: true, nocomment: true }));
  return (text) => globs.includes(text) || matchers.some((matcher) => matcher.match(text));
}
