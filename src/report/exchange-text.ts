import type { Exchange } from "../harness/checks/check.js";

const SHOWN = { exchanges: 3, withinAnOp: 2 };
/** Of a message, a value or a server's output. Its end is kept, where a traceback names the fault. */
const LINES_SHOWN = { head: 10, tail: 8 };

export function linesOf(text: string, whole = true): string[] {
  const lines = text.trimEnd().split(/\r?\n/);
  const { head, tail } = LINES_SHOWN;
  if (whole || lines.length <= head + tail + 1) return lines;
  return [...lines.slice(0, head), `… ${lines.length - head - tail} more lines`, ...lines.slice(-tail)];
}

/** An exchange, with the requests that a client made for it if it is an adapter's op. */
type Step = readonly [Exchange, ...Exchange[]];

const isOp = ({ sent }: Exchange): boolean => sent.startsWith('{"op":');

function stepsOf(exchanges: readonly Exchange[]): Step[] {
  const steps: Step[] = [];
  const rest = [...exchanges];
  for (let first = rest.shift(); first; first = rest.shift()) {
    const later = isOp(first) ? rest.slice(0, first.answeredAfter ?? 0) : [];
    steps.push([first, ...rest.splice(0, later.some(isOp) ? 0 : later.length)]);
  }
  return steps;
}

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

/** In the order in which things happened. Unless `whole` is set, only the last few. */
export function exchangeLines(exchanges: readonly Exchange[], whole = true): string[] {
  const steps = stepsOf(exchanges).slice(whole ? 0 : -SHOWN.exchanges);
  const lastWithOutput = exchanges.findLast(({ serverOutput }) => serverOutput);
  const lastWithRequests = steps.findLast((step) => step.length > 1);

  function stepLines(step: Step): string[] {
    const [exchange, ...within] = step;
    const { sent, received, serverOutput } = exchange;
    const requests = whole ? within : step === lastWithRequests ? within.slice(-SHOWN.withinAnOp) : [];
    const [answer, ...more] = received === undefined ? [] : linesOf(received.replace(/\n\s*\n/g, "\n"), whole);
    const output = serverOutput && (whole || exchange === lastWithOutput) ? linesOf(serverOutput, whole) : [];
    return [
      `→ ${sent}`,
      ...indented(requests.flatMap((request) => stepLines([request]))),
      ...(answer === undefined ? [] : [`← ${answer}`, ...indented(more)]),
      ...(output.length > 0 ? ["The server printed meanwhile:", ...indented(output)] : []),
    ];
  }
  return steps.flatMap(stepLines);
}
