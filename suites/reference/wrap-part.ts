type Method = (...args: never[]) => unknown;
type MethodNames<Part> = { [Name in keyof Part]: Part[Name] extends Method ? Name : never }[keyof Part];

/** Replaces one method of one part. The replacement is made from the original, which it may call or not. */
export function wrapPart<Part extends object, Name extends MethodNames<Part>>(
  part: Part,
  name: Name,
  replacement: (original: Part[Name]) => Part[Name],
): void {
  part[name] = replacement((part[name] as Method).bind(part) as Part[Name]);
}
