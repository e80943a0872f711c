import { check } from "../../../src/harness/checks/check.js";
import { needsKeys } from "../cases/expected/ops.js";
import { EVERY_TRY } from "../cases/expected/requests.js";
import { BELOW_THE_FLOOR, HOSTILE, UNSEALED_SUCCESS } from "../cases/stories/hostile.js";
import { MISHAPS, OF_THE_CONNECTION } from "../cases/stories/mishaps.js";
import {
  ASSERT,
  CHANGE,
  ERRANDS,
  type Errand,
  errandsOf,
  FIRST_CHANGE,
  KEYS,
  LIST,
  LOGIN,
  MOVE,
  STAGE,
} from "../cases/stories/plan/errands.js";
import { afterASecondTry } from "../cases/stories/plan/hand-overs.js";
import {
  MAIN_MISHAPS,
  meetOnTheFirstTry,
  type ProductOptions,
  type Reaction,
  runProduct,
} from "../cases/stories/plan/product.js";
import { Teller } from "../cases/stories/tell.js";
import type { ClientCheck, ClientContext } from "../driver/context.js";
import { methodsOf, need, usualSetup, wrapsOf } from "../driver/setups.js";

/** What is most at stake in each op. A failure names the requirement that it shows, whichever that is. */
const COVERS: Partial<Record<string, ClientCheck["covers"]>> = {
  create: ["DEVICE-1", "CHAN-9"],
  login: ["SRP-13", "SRP-12", "KDF-3"],
  logout: ["DEVICE-2"],
  keys: ["CHAN-8", "WRAP-5"],
  "change-password": ["CHANGE-7", "CHAN-8"],
  "stage-reset": ["DEVICE-1"],
  "commit-reset": ["RESET-9", "CHAN-9"],
  "list-addresses": ["CHAN-8", "KDF-3"],
  move: ["MOVE-1"],
};

/** The ops in which an answer is first met, and so checked by code of their own. */
const THOROUGH: readonly Errand[] = [LOGIN, KEYS, STAGE, LIST, MOVE];

/** Skips the check if the client lacks the op. */
function needErrand({ adapter }: ClientContext, errand: Errand): void {
  adapter.need(errand.op);
  if (errand === MOVE) need(adapter.declared, "features", "move");
}

const startsAnew = ({ routes }: Reaction): boolean => routes.some((route) => route.endsWith("Start"));

/** A floor above `test` makes each login costly, so the mishaps that lead to a new handshake take turns among the ops. */
async function meetWeakKdf(
  context: ClientContext,
  errand: Errand,
  reactions: readonly Reaction[],
  offset: number,
): Promise<number> {
  const all = context.setup.kdf === "external" ? [] : reactions.filter(startsAnew);
  const isFree = ({ first }: Reaction): boolean => errand === LOGIN && Boolean(first.at?.endsWith("Start"));
  const costly = all.filter((each) => !isFree(each));
  const takesTurns = context.run.depth === 1 && errand !== LIST && errand !== LOGIN;
  const chosen = [
    ...all.filter(isFree),
    ...costly.filter((_, index) => !takesTurns || index === offset % costly.length),
  ];
  const teller = new Teller(context.using({ kdf: "standard", floor: "standard" }));
  for (const { first } of chosen) {
    await teller.tell(async (story) =>
      story.take({ ...(await errand.prepare(story)), meets: [first, { twist: BELOW_THE_FLOOR }] }),
    );
  }
  return chosen.length;
}

function effortFor({ run, setup, adapter }: ClientContext, errand: Errand): ProductOptions["effort"] {
  if (errand.isCostly && run.depth === 1) return "brief";
  const usual = usualSetup(adapter.declared);
  return THOROUGH.includes(errand) && setup.method === usual.method && setup.kdf === usual.kdf ? "thorough" : "usual";
}

async function meetAll(context: ClientContext, errand: Errand, mishaps = MISHAPS): Promise<number> {
  const offset = ERRANDS.indexOf(errand);
  const options = { mishaps, offset, effort: effortFor(context, errand) };
  const teller = new Teller(context);
  const { cases, reactions } = await runProduct(teller, errand, options);
  for (const { first } of reactions) {
    const steps = afterASecondTry(errand.op, [first]);
    if (steps) await teller.tell(steps);
  }
  return cases + (await meetWeakKdf(context, errand, reactions, offset));
}

const info = { searches: true, hint: EVERY_TRY };

function errandCheck(errand: Errand): ClientCheck {
  return check(
    `client/mishap/${errand.name}`,
    { ...info, covers: COVERS[errand.name] ?? ["CHAN-8"] },
    async (context) => {
      needErrand(context, errand);
      const mishaps = errand.isCostly && context.run.depth === 1 ? MAIN_MISHAPS : MISHAPS;
      // Under the bare wrap, a change that goes wrong gives no error.
      const wrap = (errand === CHANGE && wrapsOf(context.adapter.declared).at(-1)) || context.setup.wrap;
      return `${await meetAll(context.using({ wrap }), errand, mishaps)} cases.`;
    },
  );
}

export const mishapChecks: readonly ClientCheck[] = [
  check("client/mishap/none-before-a-hostile-answer", { ...info, covers: ["WRAP-4", "CHAN-8"] }, async (usual) => {
    const ofKeys = HOSTILE.filter((twist) => twist.isSpecific);
    let cases = 0;
    for (const wrap of wrapsOf(usual.adapter.declared)) {
      const teller = new Teller(usual.using({ wrap }));
      const isUsual = wrap === usual.setup.wrap;
      const errands = [...errandsOf(usual), FIRST_CHANGE].filter(({ op }) => isUsual || needsKeys(op));
      for (const errand of errands) {
        const twists = errand.isCostly && usual.run.depth === 1 ? [UNSEALED_SUCCESS] : isUsual ? HOSTILE : ofKeys;
        cases += await meetOnTheFirstTry(teller, errand, twists);
      }
    }
    return `${cases} cases.`;
  }),

  ...ERRANDS.map(errandCheck),

  check("client/mishap/under-token", { ...info, covers: ["TOKEN-5"] }, async (usual) => {
    const context = usual.using({ method: "token" });
    let cases = 0;
    for (const errand of ERRANDS.filter((each) => each !== MOVE && each !== ASSERT)) {
      const isWhole = errand === LOGIN || errand === LIST || context.run.depth > 1;
      const turn = ERRANDS.indexOf(errand) % OF_THE_CONNECTION.length;
      cases += await meetAll(context, errand, isWhole ? MISHAPS : OF_THE_CONNECTION.slice(turn, turn + 1));
    }
    return `${cases} cases.`;
  }),

  check("client/mishap/in-the-other-settings", { ...info, covers: ["KDF-7", "SRP-15"] }, async (usual) => {
    // A second path that is built from defaults shows only on a device that has none of them.
    const { declared } = usual.adapter;
    const context = usual.using({
      method: methodsOf(declared).findLast((method) => method !== "token") ?? "token",
      wrap: wrapsOf(declared).at(-1),
      kdf: declared.features.includes("external") ? "external" : usual.setup.kdf,
    });
    let cases = await meetOnTheFirstTry(new Teller(context), LOGIN);
    for (const errand of [LOGIN, LIST]) cases += await meetAll(context, errand, MAIN_MISHAPS);
    return `${cases} cases.`;
  }),

  check("client/mishap/floor-holds-in-the-next-login", { ...info, covers: ["KDF-3"] }, async (usual) =>
    usual.eachMethod(async (context) => {
      // What a device with a lower floor has stretched must not pass on another.
      await new Teller(context).tell([{ op: "login" }]);
      const teller = new Teller(context.using({ kdf: "standard", floor: "standard" }));
      const [start, finish] =
        context.setup.method === "token"
          ? (["tokenStart", "tokenFinish"] as const)
          : (["srpStart", "srpFinish"] as const);
      const weak = { op: "login", meets: [{ twist: BELOW_THE_FLOOR }] } as const;
      await teller.tell(async (story) => {
        for (const deed of [weak, { op: "login" } as const, weak, weak]) await story.take(deed);
        for (const twist of MISHAPS.filter((each) => each.appliesTo(start, context.setup))) {
          await story.take({ op: "login", meets: [{ twist, at: start }, ...weak.meets] });
          await story.take(weak);
        }
        await story.take({
          op: "login",
          meets: [
            { twist: context.random.pick(MISHAPS.filter((each) => each.appliesTo(finish, context.setup))), at: finish },
            ...weak.meets,
          ],
        });
        await story.take(weak);
      });
    }),
  ),
];
