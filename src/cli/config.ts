import type { Command, Option } from "commander";
import { suggestion } from "../crypto/arguments/suggest.js";
import { messageOf, UsageError } from "../harness/base/outcomes.js";
import { readDocument } from "../harness/documents/stored-documents.js";

type Scalar = string | number | boolean;

/** Values by the names of their flags, without the dashes. */
export type Settings = Readonly<Record<string, Scalar | readonly Scalar[]>>;

/** spec/schemas/config.schema.json. */
export interface Config {
  readonly formatVersion: 1;
  readonly commands?: Readonly<Record<string, Settings>>;
  readonly servers?: Readonly<Record<string, Settings>>;
  readonly clients?: Readonly<Record<string, { readonly command: string | readonly string[] }>>;
}

export const readConfig = (path: string): Config => readDocument(path, "config");

/** What the option would hold after its flag was given once for each value. */
function parseSetting(option: Option, setting: Settings[string]): unknown {
  const takesValue = option.required || option.optional;
  if (!takesValue && typeof setting !== "boolean") throw new Error("It must be true or false.");
  if (!takesValue) return setting !== option.negate;
  if (typeof setting === "boolean" && option.optional) return setting || undefined;
  if (typeof setting === "boolean") throw new Error(`It needs a value, as in ${option.flags}.`);
  const texts = [setting].flat().map(String);
  const parse = option.parseArg ?? ((text: string) => text);
  const value =
    option.variadic && !option.parseArg
      ? texts
      : texts.reduce<unknown>((earlier, text) => parse(text, earlier), option.defaultValue);
  if (texts.length > 1 && !Array.isArray(value)) throw new Error("It takes one value, not a list.");
  return value;
}

/** Sets options as their flags would, through the command's own parsers. A flag wins, before or after. */
export function applySettings(command: Command, settings: Settings, place: string): void {
  const options = new Map(command.options.map((option) => [option.name(), option]));
  options.delete("config");
  for (const [name, setting] of Object.entries(settings)) {
    const option = options.get(name);
    if (!option) throw new UsageError(`${place} has the unknown option "${name}".${suggestion(name, options.keys())}`);
    const key = option.attributeName();
    try {
      const value = parseSetting(option, setting);
      if (command.getOptionValueSource(key) !== "cli") command.setOptionValueWithSource(key, value, "config");
    } catch (error) {
      throw new UsageError(`${place}.${name}: ${JSON.stringify(setting)} is not valid. ${messageOf(error)}`);
    }
    // A flag that may repeat would otherwise add to the file's list.
    (command as Command & NodeJS.EventEmitter).prependListener(`option:${name}`, () => {
      if (command.getOptionValueSource(key) === "config") command.setOptionValue(key, option.defaultValue);
    });
  }
}

/** Such as "vectors run". */
const pathOf = (command: Command): string =>
  command.parent?.parent ? `${pathOf(command.parent)} ${command.name()}` : command.name();

/** A config file holds commands to run, so none is ever read unless the user names it. */
export function addConfigOption(command: Command): Command {
  let named = false;
  return command
    .option("--config <file>", "take options from this JSON file; a flag wins over it")
    .on("option:config", (path: string) => {
      if (named) throw new UsageError("--config can be given only once.");
      named = true;
      const name = pathOf(command);
      applySettings(command, readConfig(path).commands?.[name] ?? {}, `${path}: commands.${name}`);
    });
}
