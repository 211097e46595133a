import { getSystemErrorMap } from 'node:util';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is no folder',
  EEXIST: 'part of the path is no folder',
  ELOOP: 'its links form a loop',
};

/** Why a system call failed, in a few plain words. */
export function systemCauseOf({ code = '', errno = 0, message }: NodeJS.ErrnoException): string {
  return CAUSES[code] ?? getSystemErrorMap().get(errno)?.[1] ?? message;
}
