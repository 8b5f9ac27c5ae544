import { closest } from 'fastest-levenshtein';
import * as v from 'valibot';
import { isRecord } from '../util/maps';
import { OVERRIDE_KEYS, SETTINGS, settingsSchema } from './schema';

/** How many characters of a wrong value a message quotes. */
const MAX_QUOTED = 60;
const MAX_FAULTS = 10;

export type RawSettings = Record<string, unknown>;

export interface Fault {
  keys: (string | number)[];
  message: string;
}

function validKeysAt([first]: Fault['keys'], depth: number): string[] {
  if (depth === 0) return Object.keys(SETTINGS);
  const parent = SETTINGS[first as keyof typeof SETTINGS];
  return Object.keys('section' in parent ? parent.section : OVERRIDE_KEYS);
}

const nameOf = (keys: Fault['keys']) => keys.filter((key) => typeof key === 'string').join('.');

function unknownKey(keys: Fault['keys']): Fault {
  const nearest = closest(String(keys.at(-1)), validKeysAt(keys, keys.length - 1));
  return { keys, message: `unknown key "${nameOf(keys)}"; did you mean "${nearest}"?` };
}

function describe(issue: v.BaseIssue<unknown>): Fault {
  const keys = (issue.path ?? []).map(({ key }) => key as string | number);
  const isUnknownKey = issue.type === 'strict_object' && issue.expected === 'never';
  if (!isUnknownKey) {
    const given = JSON.stringify(issue.input)?.slice(0, MAX_QUOTED);
    return { keys, message: `${nameOf(keys) || 'the settings'} ${issue.message}, not ${given}` };
  }
  return unknownKey(keys);
}

/** The first faults, and the keys that have none. */
export function validate(raw: unknown): { faults: Fault[]; valid: RawSettings } {
  // The schema would stop at the first unknown key.
  const entries = isRecord(raw) ? Object.entries(raw) : [];
  const unknown = entries.filter(([key]) => !Object.hasOwn(SETTINGS, key));
  const valid = Object.fromEntries(entries.filter(([key]) => Object.hasOwn(SETTINGS, key)));
  const issues = v.safeParse(settingsSchema, isRecord(raw) ? valid : raw).issues ?? [];
  for (const { path } of issues) delete valid[String(path?.[0].key)];
  const faults = [
    ...issues.slice(0, MAX_FAULTS).map(describe),
    ...unknown.slice(0, MAX_FAULTS).map(([key]) => unknownKey([key])),
  ];
  return { faults: faults.slice(0, MAX_FAULTS), valid };
}
