import type { SystemDeclarations } from "../../../system/driver/traits.js";

/** Bytes are hex, and numbers are digits. */
export type Fields = Readonly<Record<string, string | undefined>>;

export interface Answer {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Fields;
}

/** How one toy differs from another. The toy is a sound system that shares no message with this project's protocol. */
export interface Habits {
  readonly system?: Partial<SystemDeclarations>;
  /** The ops that show who can read what. */
  readonly shows?: readonly string[];
  /** Where a mail has its code. With `kept`, nothing is mailed, and the client's adapter asks for the codes. */
  readonly mail?: "marked" | "link" | "html" | "header" | "kept";
  readonly confirmsLogins?: boolean;
  /** Its codes have six digits, and three tries. */
  readonly shortCodes?: boolean;
  /** Whoever asks for a reset is mailed a code, which is good for an account of that address alone. */
  readonly mailsAnyAddress?: boolean;
  /** Of PBKDF2. The default is far too few, and quick. */
  readonly rounds?: number;
  readonly format?: "json" | "form" | "messagepack";
  readonly transport?: "http" | "trailers" | "websocket";
  /** Stands in front of every route. */
  front?(route: string, serve: () => Promise<Answer>): Answer | Promise<Answer>;
}

export const roundsOf = ({ rounds = 64 }: Habits): number => rounds;
