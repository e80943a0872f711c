import { findEncoded } from "../../../src/harness/search/encodings.js";

export interface Leak<Secret, Message> {
  readonly secret: Secret;
  readonly encoding: string;
  /** The first that holds it, unless it lies across several. */
  readonly message?: Message;
}

/** The secrets that some messages hold. All are searched at once, and one by one only to say where a leak is. */
export function leaksAmong<Secret extends { readonly value: Uint8Array | string }, Message>(
  messages: readonly Message[],
  bytesOf: (some: readonly Message[]) => Uint8Array,
  secrets: readonly Secret[],
): Leak<Secret, Message>[] {
  const all = bytesOf(messages);
  return secrets.flatMap((secret) => {
    const encoding = findEncoded(all, secret.value);
    if (!encoding) return [];
    return { secret, encoding, message: messages.find((each) => findEncoded(bytesOf([each]), secret.value)) };
  });
}
