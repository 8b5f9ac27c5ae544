// The standard library spells `size`, `compare` and `reset` all over, but on its own types. Of a user's type it asks
// only what the standard's named requirements say. Any other name is renamed without parsing the library's users.

interface Requirement {
  names: string;
  /** What the files that declare such a type must have too, for names that are common elsewhere. */
  sign?: RegExp;
}

const REQUIREMENTS: Record<string, Requirement> = {
  lockable: { names: '(try_|un)?lock(_shared)?(_for|_until)?' },
  allocator: {
    names:
      '(de)?allocate\\w*|construct|destroy|rebind|other|max_size|select_on_\\w+|propagate_on_\\w+|is_always_equal',
    sign: /\ballocate\b/,
  },
  container: {
    names:
      'c?r?(begin|end)|size|empty|data|front|back|(push|pop|emplace)_(back|front)|emplace|insert|erase|clear|reserve|capacity|max_size|\\w+_range|base',
    sign: /\b(begin|value_type)\b/,
  },
  memberTypes: {
    names:
      '\\w+_type|iterator_(category|concept)|(const_)?(reverse_)?(iterator|(void_)?pointer|reference)|pointer_to',
  },
  foundByArguments: { names: '(iter_)?swap|iter_move|make_error_(code|condition)' },
  clock: { names: 'now|duration|rep|period|time_point|is_steady', sign: /\btime_point\b/ },
  generator: { names: 'min|max|generate|seed|discard|size|param', sign: /\bresult_type\b/ },
  characterTraits: {
    names: 'eq|lt|assign|compare|length|find|copy|move|eof|not_eof|comparison_category',
    sign: /\bchar_(type|traits)\b/,
  },
  specialization: { names: '\\w+', sign: /\bnamespace\s+std\b|\b(struct|class)\s+(::)?std::/ },
};

/** Whether the standard library may use this name of a type that these texts declare. */
export function mayBeRequired(word: string, declaringTexts: string[]): boolean {
  return Object.values(REQUIREMENTS).some(
    ({ names, sign }) =>
      new RegExp(`^(${names})$`).test(word) && (!sign || declaringTexts.some((text) => sign.test(text))),
  );
}
