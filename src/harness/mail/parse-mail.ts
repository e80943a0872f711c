import PostalMime from "postal-mime";
import type { Mail } from "./mail.js";

type Kind = "plain" | "html";

/**
 * Where a mail has plain parts and HTML parts side by side, postal-mime makes up each one's other form, and has no option
 * against that. Only this field of the parser tells what the mail really held.
 */
interface WithParts {
  readonly textMap: ReadonlyMap<unknown, Partial<Record<Kind, readonly { type: string; value: unknown }[]>>>;
}

const partsOf = ({ textMap }: WithParts, kind: Kind): string =>
  [...textMap.values()]
    .flatMap((parts) => parts[kind] ?? [])
    .flatMap(({ type, value }) => (type === "text" ? String(value) : []))
    .join("\n");

/** A mail that cannot be parsed has no text, and is still there to be searched. */
export async function parseMail(raw: Buffer): Promise<Pick<Mail, "text" | "html" | "headers">> {
  const parser = new PostalMime();
  const parsed = await parser.parse(raw).catch(() => undefined);
  if (!parsed) return { text: "", html: "", headers: [] };
  const parts = parser as unknown as WithParts;
  return { text: partsOf(parts, "plain"), html: partsOf(parts, "html"), headers: parsed.headers };
}
