// A use can mean one symbol here and another there only if the name has two, and only a file that declares it can decide.
import type { Spelling } from '../search/spellings';
import { isCxx, isField, isFileScoped, isLocal, isMacro, roleOf } from '../usr';
import type { Meaning, Occurrences } from './occurrences';

/** Macros count as one, since the files that are compiled together are joined anyway. */
function keyOf({ usr, declaredAt }: Meaning): string {
  if (isMacro(usr)) return 'macro';
  return isFileScoped(usr) ? `${usr} ${declaredAt[0]?.file}` : usr;
}

/** Gives a test of whether a spelling has more than one symbol to choose from. */
export function rivalryIn(spelled: Map<string, Spelling[]>, found: Occurrences[]) {
  const meanings = found.flatMap((each) => each.meanings).filter(({ usr }) => !isLocal(usr));
  const isDefined = [...spelled.values()].some((spellings) => spellings.some(({ defines }) => defines));
  const areSeveral = (some: Meaning[]) =>
    new Set([...some.map(keyOf), ...(isDefined ? ['macro'] : [])]).size > 1;
  const mayBeTag = ({ usr }: Meaning) =>
    isMacro(usr) || roleOf(usr) === 'tag' || (isCxx(usr) && !isField(usr));
  const [amongAll, amongTags] = [areSeveral(meanings), areSeveral(meanings.filter(mayBeTag))];
  return ({ role }: Spelling) => (role === 'tag' ? amongTags : amongAll);
}

/** Whether a file with these spellings may give the name a meaning in other files. */
export function mayDeclare(spellings: Spelling[], found: Occurrences[]): boolean {
  const isUseOrLocal = ({ offset }: Spelling) =>
    found.some(({ meanings, declaring }) =>
      meanings.some(
        ({ usr, offsets }) => offsets.includes(offset) && (isLocal(usr) || !declaring.includes(offset)),
      ),
    );
  const isCompiled = ({ offset }: Spelling) => found.some(({ compiled }) => compiled.includes(offset));
  return spellings.some((each) => isCompiled(each) && !isUseOrLocal(each));
}
