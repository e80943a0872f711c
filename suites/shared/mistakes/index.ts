import { certificateMistakes } from "./certificates.js";
import type { Mistake } from "./mistake.js";
import { originMistakes } from "./origins.js";
import { sealingMistakes } from "./sealing.js";
import { srpMistakes } from "./srp.js";
import { stretchingMistakes } from "./stretching.js";
import { textMistakes } from "./text.js";
import { wrappingMistakes } from "./wrapping.js";

export const MISTAKES: readonly Mistake[] = [
  ...textMistakes,
  ...stretchingMistakes,
  ...wrappingMistakes,
  ...originMistakes,
  ...sealingMistakes,
  ...srpMistakes,
  ...certificateMistakes,
];
