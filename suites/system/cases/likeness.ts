import type { WireResponse } from "../../../src/harness/network/wire.js";
import { fieldsOf } from "../driver/shapes/messages.js";

const placesIn = (response: WireResponse): Set<string> =>
  new Set(fieldsOf(response).flatMap(({ place }) => (place.startsWith("body") ? place.replace(/#.*/, "") : [])));

/**
 * Learns from one answer of each kind how a server says yes: by its status, else by its fields, else by its length.
 * Gives nothing if the two cannot be told apart.
 */
export function learnYes(yes: WireResponse, no: WireResponse): ((answer: WireResponse) => boolean) | undefined {
  if (yes.status >= 400 || no.status >= 500 || no.status === 429) return undefined;
  if (yes.status !== no.status) return ({ status }) => status === yes.status;
  const [granted, denied] = [placesIn(yes), placesIn(no)];
  const agrees = (places: Set<string>) =>
    [...granted, ...denied].every(
      (place) => granted.has(place) === denied.has(place) || granted.has(place) === places.has(place),
    );
  if (!agrees(denied)) return (answer) => answer.status === yes.status && agrees(placesIn(answer));
  if (Math.abs(yes.body.length - no.body.length) < 8) return undefined;
  return ({ status, body }) => status === yes.status && body.length === yes.body.length;
}
