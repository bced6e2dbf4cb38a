import { SureboundError } from "../../backends/error.ts";

const CAUSES = new Map([
  ["ENOENT", "there is no such file or folder"],
  ["EACCES", "permission is denied"],
  ["EPERM", "permission is denied"],
  ["EISDIR", "it is a folder"],
  ["ENOTDIR", "a part of the path is not a folder"],
  ["ENOSPC", "the disk is full"],
  ["EROFS", "the file system is read-only"],
]);

/** A failure of the system or of gunzip as an error that names the file. Any other error comes back as it is. */
export function fileError(verb: "read" | "write", path: string, error: unknown): unknown {
  const { code, errno, message } = error as NodeJS.ErrnoException;
  if (errno === undefined || code === undefined) return error;
  const cause = code.startsWith("Z_") ? `its gzip data is damaged (${message})` : (CAUSES.get(code) ?? message);
  return new SureboundError("file", `cannot ${verb} ${path}: ${cause}`);
}

/** Does `action`, and names the file if it fails. */
export function onFile<T>(verb: "read" | "write", path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw fileError(verb, path, error);
  }
}
