import { isIP } from "node:net";
import type { Redis, RedisOptions } from "ioredis";
import { SureboundError } from "../../../backends/error.ts";
import { type Address, causeOf } from "./address.ts";

/** The number is that of the format of jobs and pieces, so that releases which differ in it never meet. */
export const QUEUE_NAME = "surebound-1";

const CONNECT_SECONDS = 5;
const RECONNECT_MILLISECONDS = 500;

export type Bull = typeof import("bullmq");

async function loadPeers(): Promise<[Bull, typeof Redis]> {
  try {
    const [bull, redis] = await Promise.all([import("bullmq"), import("ioredis")]);
    return [bull, redis.Redis];
  } catch (error) {
    if (!/MODULE_NOT_FOUND$/.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
    throw new SureboundError(
      "dependency",
      "a queue needs the packages bullmq and ioredis; install them beside surebound with `npm install bullmq ioredis`",
    );
  }
}

/** Settles as `promise` does, or rejects after `seconds`. */
export async function within<T>(seconds: number, promise: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${seconds} s`)), 1000 * seconds);
  });
  try {
    return await Promise.race([promise, late]);
  } finally {
    clearTimeout(timer);
  }
}

/** A client that is logged in. The first connection must succeed; one that is lost later is tried again for ever. */
export async function connect(address: Address, options: RedisOptions): Promise<{ bull: Bull; client: Redis }> {
  const [bull, Client] = await loadPeers();
  const { host, port, db, username, password, secure } = address;
  const client = new Client({
    ...{ host, port, db, username, password },
    tls: secure ? { servername: isIP(host) ? undefined : host } : undefined,
    lazyConnect: true,
    connectTimeout: 1000 * CONNECT_SECONDS,
    disconnectTimeout: 100,
    retryStrategy: () => RECONNECT_MILLISECONDS,
    ...options,
  });
  // The first error has the cause, where `connect` only says that the connection is closed.
  const failure = new Promise<never>((_, reject) => client.on("error", reject));
  try {
    await within(CONNECT_SECONDS, Promise.race([failure, client.connect()]));
    return { bull, client };
  } catch (error) {
    client.disconnect();
    throw unusable(error, address);
  }
}

export function unusable(error: unknown, address: Address): SureboundError {
  return new SureboundError("usage", `cannot reach the queue at ${address.shown}: ${causeOf(error, address)}`);
}
