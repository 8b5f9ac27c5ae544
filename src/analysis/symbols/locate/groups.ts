// Sorts the spellings of a name into symbols. Two are one symbol if any target gives them one meaning, so a use that
// is shared by two platforms joins the declarations that each has in a header of its own.
import { remember } from '../../../util/maps';
import type { Texts } from '../../texts';
import type { Meaning, Place } from '../resolve/occurrences';
import type { Spelling } from '../search/spellings';
import type { ResolvedFile } from '../resolve/resolve';
import { familyOf, isFileScoped, isMacro, isTypedef } from '../usr';

/** A spelling, or the key of a USR or of a file's macro. */
type Member = Spelling | string;

export const macroKey = (file: string) => `macro\0${file}`;

export class Groups {
  readonly compiled = new Set<Spelling>();
  /** Those that clangd gave a meaning to, or that can only be a macro. */
  readonly understood = new Set<Spelling>();
  /** Each meaning with the file that it was seen in. */
  readonly meanings: (Meaning & { resolved: ResolvedFile; key: string })[] = [];
  private readonly leaders = new Map<Member, Member>();
  private readonly byOffset = new Map<string, Map<number, Spelling>>();

  constructor(
    private readonly spelled: Map<string, Spelling[]>,
    private readonly texts: Texts,
    private readonly word: string,
  ) {}

  add(resolved: ResolvedFile): void {
    const { file } = resolved;
    for (const spelling of resolved.compiled.map((offset) => this.at(file, offset)!)) {
      this.compiled.add(spelling);
      if (spelling.kind === 'macro') this.understand(spelling, macroKey(file));
    }
    for (const meaning of resolved.meanings) {
      const { usr, offsets, declaredAt, tiedTo } = meaning;
      const family = familyOf(usr, this.word);
      const ofDeclaration = isFileScoped(usr) ? `${file}\0${family}` : family;
      const key = isMacro(usr) ? macroKey(file) : ofDeclaration;
      this.meanings.push({ ...meaning, resolved, key });
      for (const offset of offsets) this.understand(this.at(file, offset)!, key);
      for (const spelling of [...declaredAt, ...tiedTo].map((place) => this.near(place))) {
        if (spelling && spelling.kind !== 'link' && !(isTypedef(usr) && spelling.role === 'tag')) {
          this.understand(spelling, key);
        }
      }
    }
  }

  at(file: string, offset: number): Spelling | undefined {
    const index = () => new Map(this.spelled.get(file)?.map((spelling) => [spelling.offset, spelling]));
    return remember(this.byOffset, file, index).get(offset);
  }

  /** The spelling at a place of clangd's. */
  near({ file, position }: Place): Spelling | undefined {
    if (!this.spelled.has(file)) return undefined;
    const text = this.texts.of(file);
    const [start, end] = [position.line, position.line + 1].map((line) =>
      text.offsetAt({ line, character: 0 }),
    );
    const distance = ({ offset }: Spelling) => Math.abs(offset - start! - position.character);
    const onLine = this.spelled.get(file)!.filter(({ offset }) => offset >= start! && offset < end!);
    const [nearest] = onLine.sort((a, b) => distance(a) - distance(b));
    // On a line of plain ASCII the columns are exact, and a place elsewhere on it is that of a macro.
    const isExact = position.line > 0 && /^\p{ASCII}*$/u.test(text.content.slice(start, end));
    return nearest && (!isExact || distance(nearest) <= 1) ? nearest : undefined;
  }

  join(a: Member, b: Member): void {
    this.leaders.set(this.leaderOf(a), this.leaderOf(b));
  }

  areOne(a: Member, b: Member): boolean {
    return this.leaderOf(a) === this.leaderOf(b);
  }

  private understand(spelling: Spelling, key: string): void {
    this.understood.add(spelling);
    this.join(spelling, key);
  }

  private leaderOf(member: Member): Member {
    let leader = member;
    while ((this.leaders.get(leader) ?? leader) !== leader) leader = this.leaders.get(leader)!;
    this.leaders.set(member, leader);
    return leader;
  }
}
