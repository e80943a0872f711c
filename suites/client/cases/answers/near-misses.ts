import { writeJson } from "../../../shared/rules/json-text.js";
import { nearMisses } from "../../../shared/rules/near-misses.js";
import { hostile } from "../stories/hostile.js";
import type { Twist } from "../stories/twists.js";
import { type Body, rewriting } from "./bodies.js";

/** What a client compares or authenticates, by the schema that holds it. */
const COMPARED: Partial<Record<Body["schema"], { field: string; type: string; requirement: string }>> = {
  SrpFinishResponse: { field: "M2", type: "Bytes32", requirement: "SRP-13" },
  SealedResponse: { field: "sealed", type: "Seal", requirement: "CHAN-8" },
  KeysResponse: { field: "WSUK", type: "WrappedKey", requirement: "WRAP-5" },
};

export function withNearMisses(body: Body, sample: object): Twist[] {
  const compared = COMPARED[body.schema];
  if (!compared) return [];
  const { field, type, requirement } = compared;
  // Another check alters each byte of a WSUK.
  const missesOf = (message: object) =>
    new Map(nearMisses(type, Reflect.get(message, field), { everyByte: field !== "WSUK" }));
  return [...missesOf(sample).keys()].map((what) =>
    hostile(
      `${body.name} that has ${field} ${what}`,
      requirement,
      (route) => route === body.route,
      rewriting(body, (honest) => {
        const miss = missesOf(honest).get(what);
        return miss === undefined ? undefined : writeJson({ ...honest, [field]: miss });
      }),
    ),
  );
}
