/** At most `length` characters of a target's text, which do not keep the rest of it in memory as a slice would. */
export function excerpt(text: string, length: number): string {
  const start = Buffer.from(text.slice(0, length), "utf16le").toString("utf16le");
  return text.length > length ? `${start}… (${text.length} characters)` : start;
}
