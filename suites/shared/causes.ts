/** A fault in the handshake or in the channel gives one of these on every route. */
const BASIC_CODE = /\b(bad-seal|invalid-proof|invalid-handshake|invalid-login|replayed)\b/;

/** The `cause` of a step that has to work and did not, worded alike in every suite so that a report tells it once. */
export function causeOfRefusal(step: string, words = "", reason = ""): string {
  const told = BASIC_CODE.exec(`${reason} ${words}`)?.[0] ?? words.split("\n", 1)[0];
  return told ? `An honest step ends in: ${told}` : `An honest ${step} is refused.`;
}
