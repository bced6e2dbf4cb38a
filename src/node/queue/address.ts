import { SureboundError } from "../../../backends/error.ts";

/** Where a Redis server is, and how to log in to it. */
export interface Address {
  /** The URL without its user and password. Messages show this and nothing else of it. */
  readonly shown: string;
  readonly host: string;
  readonly port: number;
  readonly db: number;
  readonly username?: string;
  readonly password?: string;
  readonly secure: boolean;
}

const REDIS_PORT = 6379;

/** A URL that cannot be read may have its password anywhere, so no part of it is quoted. */
function refuse(fault: string): never {
  const form = "redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], or rediss:// for TLS";
  throw new SureboundError("usage", `the queue's URL ${fault}; write ${form}, with the password percent-encoded`);
}

function decoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text) || undefined;
  } catch {
    return refuse("has a stray % in its user or password");
  }
}

export function addressOf(text: unknown): Address {
  if (typeof text !== "string" || !URL.canParse(text)) refuse("cannot be read");
  const url = new URL(text);
  if (url.protocol !== "redis:" && url.protocol !== "rediss:") refuse("is not a Redis URL");
  if (url.hostname === "") refuse("names no host");
  if (url.port === "0") refuse("has the port 0");
  if (!/^(\/\d{0,9})?$/.test(url.pathname) || /[?#]/.test(text)) refuse("has more than a number after its host");
  const [port, db] = [Number(url.port || REDIS_PORT), Number(url.pathname.slice(1))];
  return {
    shown: `${url.protocol}//${url.hostname}:${port}${db > 0 ? `/${db}` : ""}`,
    host: url.hostname.replace(/^\[(.*)\]$/, "$1"),
    port,
    db,
    username: decoded(url.username),
    password: decoded(url.password),
    secure: url.protocol === "rediss:",
  };
}

/** What went wrong, in one short line that is fit for a log. A server may quote the password in its reply. */
export function causeOf(error: unknown, { password }: Address): string {
  const { message, code } = Object(error) as Partial<NodeJS.ErrnoException>;
  // Redis cuts the arguments that it quotes short, so they are dropped whole.
  const text = String(message || code || error).replace(/,? with args beginning with.*/s, "");
  return (password ? text.replaceAll(password, "***") : text).replace(/\p{Cc}+/gu, " ").slice(0, 200);
}

/** `text` without the user and password of any Redis URL in it, for quoting an argument that is in the wrong place. */
export function withoutCredentials(text: string): string {
  return text.replace(/(rediss?:\/\/).*@/gi, "$1***@");
}
