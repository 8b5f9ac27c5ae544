import test from 'ava';
import { markup } from './helpers/markup.mjs';

const at = (line, character) => ({ line, character });

test('points and nested ranges, with names and payloads', (t) => {
  const marked = markup('a^b\n$outer[[c$inner(why)[[d]]]] $p(1)^');
  t.is(marked.text, 'ab\ncd ');
  t.deepEqual(marked.point(), at(0, 1));
  t.deepEqual(marked.points[1], { name: 'p', payload: '1', position: at(1, 3) });
  t.deepEqual(marked.range('outer'), { start: at(1, 0), end: at(1, 2) });
  t.deepEqual(marked.ranges[1], { name: 'inner', payload: 'why', range: { start: at(1, 1), end: at(1, 2) } });
});

test('escapes let attributes and XOR be written', (t) => {
  const marked = markup(String.raw`\[[nodiscard\]] int x = a \^ b, y = v[w[0\]], z = '\n', \$;`);
  t.is(marked.text, String.raw`[[nodiscard]] int x = a ^ b, y = v[w[0]], z = '\n', $;`);
  t.deepEqual([marked.points, marked.ranges], [[], []]);
});

test('malformed markup is an error', (t) => {
  t.throws(() => markup('a\n[[b'), { message: /never closed/ });
  t.throws(() => markup('a\nb]]'), { message: /line 2: ]] closes nothing/ });
  t.throws(() => markup('$name x'), { message: /must be followed/ });
  t.throws(() => markup('^^').point(), { message: /found 2/ });
});
