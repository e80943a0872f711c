/** The built-in class of an object, from any realm, such as `Promise`. An ordinary object has none. */
function builtInClassOf(value: object): string | undefined {
  const tag = Object.prototype.toString.call(value).slice("[object ".length, -1);
  return tag !== "Object" && tag in globalThis ? tag : undefined;
}

/** A Map or a Promise has no keys of its own, and so would pass for options that set nothing. */
export function isOrdinaryObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !builtInClassOf(value);
}

function kindOf(value: unknown): string {
  if (value === undefined) return "missing";
  if (value === null || Number.isNaN(value)) return String(value);
  if (typeof value === "string") return value ? "text" : "empty";
  if (typeof value === "function") return "a function that was not called";
  if (typeof value !== "object") return `a ${typeof value}`;
  const name = builtInClassOf(value);
  if (name === "Promise") return "a Promise that was not awaited";
  return name ? `an object of class ${name}` : "an object";
}

/** Never quotes the value, which may be a password. */
export function mismatch(name: string, wanted: string, value: unknown): string {
  return `${name} must be ${wanted}, but it is ${kindOf(value)}`;
}
