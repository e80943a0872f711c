import { METHODS } from "../../../../src/protocol/routes.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { announce } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";

const ignoringList =
  (ignored: "methods" | "wraps" | "kdfs") =>
  ({ input }: Parts) =>
    wrapPart(input, "requireOffered", (requireOffered) => (list, ...names) => {
      if (list !== ignored) requireOffered(list, ...names);
    });

export const discoveryFaults: Fault[] = [
  {
    id: "discovery/lists-its-own-release",
    fault: "Discovery lists the release of the software, and not the version of the protocol.",
    breaks: ["DISC-1"],
    discovery: { versions: [3] },
  },
  {
    id: "discovery/lists-a-method-that-is-off",
    fault: "Discovery is a fixed document that lists token, though the method is switched off.",
    breaks: ["DISC-2"],
    alter: (parts) => announce(parts, { methods: METHODS }),
  },
  {
    id: "discovery/lists-a-wrap-that-it-refuses",
    fault: "Discovery lists the bare wrap, but only the hmac form is stored.",
    breaks: ["DISC-2"],
    discovery: { wraps: ["hmac"] },
    alter: (parts) => announce(parts, { wraps: ["hmac", "bare"] }),
  },
  {
    id: "discovery/serves-an-unlisted-method",
    fault: "Switching a method off takes it out of discovery, and leaves its routes working.",
    breaks: ["DISC-3"],
    alter: ignoringList("methods"),
  },
  {
    id: "discovery/stores-an-unlisted-wrap",
    fault: "It stores a bare WSUK though it lists only hmac.",
    breaks: ["DISC-3"],
    discovery: { wraps: ["hmac"] },
    alter: ignoringList("wraps"),
  },
  {
    id: "discovery/stores-an-unlisted-kdf",
    fault: "It takes a record with the KDF test though it does not list that.",
    breaks: ["DISC-3"],
    discovery: { kdfs: ["standard", "strong"] },
    alter: ignoringList("kdfs"),
  },
];
