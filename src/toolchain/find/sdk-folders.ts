// SDKs put their compilers on PATH only while they build, so their databases may name one that no shell finds.
import fs from 'node:fs';
import path from 'node:path';
import { entriesOf } from '../../util/files';
import { homeFolder } from '../../util/paths';

interface Sdk {
  /** A file in the root of a project that uses it. */
  marker: string;
  /** Where it may be installed. `$NAME` is an environment variable, and `*` stands for the rest of a name. */
  homes: string[];
  /** The folders of its compilers, from there. */
  folders: string[];
}

const ZEPHYR_PLACES = ['~', '~/.local', '~/.local/opt', '~/bin', '/opt', '/usr/local', '$ProgramFiles'];

const SDKS: Sdk[] = [
  {
    marker: 'platformio.ini',
    homes: ['$PLATFORMIO_PACKAGES_DIR', '$PLATFORMIO_CORE_DIR/packages', '~/.platformio/packages'],
    folders: ['toolchain-*/bin'],
  },
  { marker: 'sdkconfig', homes: ['$IDF_TOOLS_PATH', '~/.espressif'], folders: ['tools/*/*/*/bin'] },
  {
    marker: 'prj.conf',
    homes: [
      '$ZEPHYR_SDK_INSTALL_DIR',
      '$ZEPHYR_SDK_INSTALL_DIR/zephyr-sdk*',
      ...ZEPHYR_PLACES.map((place) => `${place}/zephyr-sdk*`),
    ],
    folders: ['*/bin', 'gnu/*/bin'],
  },
  {
    marker: 'sketch.yaml',
    homes: ['$ARDUINO_DIRECTORIES_DATA', '~/.arduino15', '~/Library/Arduino15', '$LOCALAPPDATA/Arduino15'],
    folders: ['packages/*/tools/*/*/bin'],
  },
  {
    marker: 'pico_sdk_import.cmake',
    homes: ['$PICO_TOOLCHAIN_PATH', '~/.pico-sdk/toolchain/*'],
    folders: ['bin', '.'],
  },
];

const newestFirst = (a: string, b: string) => b.localeCompare(a, 'en', { numeric: true });

function matchesIn(folder: string, segment: string): string[] {
  if (!segment.endsWith('*')) return [path.join(folder, segment)];
  return entriesOf(folder)
    .map(({ name }) => name)
    .filter((name) => name.startsWith(segment.slice(0, -1)))
    .sort(newestFirst)
    .map((name) => path.join(folder, name));
}

function expand(pattern: string): string[] {
  const [first = '', ...segments] = pattern.split('/');
  const start = { '': '/', '~': homeFolder() }[first] ?? process.env[first.slice(1)];
  // A relative folder would let the checkout supply the compiler.
  let folders = start && path.isAbsolute(start) ? [start] : [];
  for (const segment of segments) folders = folders.flatMap((folder) => matchesIn(folder, segment));
  return folders;
}

/** The folders of the installed SDKs' compilers: the project's own SDK first, and of each the newest version. */
export function sdkFolders(root: string): string[] {
  const rank = ({ marker }: Sdk) => (fs.existsSync(path.join(root, marker)) ? 0 : 1);
  return SDKS.toSorted((a, b) => rank(a) - rank(b)).flatMap(({ homes, folders }) =>
    homes.flatMap((home) => folders.flatMap((folder) => expand(`${home}/${folder}`))),
  );
}
