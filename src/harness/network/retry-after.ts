type Headers = Readonly<Record<string, string | string[] | undefined>>;

const NUMBERS = /^\d+(\.\d+)?(\s*,\s*\d+(\.\d+)?)*$/;
/** The three forms of RFC 9110, 5.6.7. `Date.parse` alone takes "1.5" for a day in 2001. */
const HTTP_DATE = /^[A-Z][a-z]+,? [\w -]+ \d\d:\d\d:\d\d (GMT|\d{4})$/;

const timeOf = (text: string): number => (HTTP_DATE.test(text) ? Date.parse(text.replace(/( GMT)?$/, " GMT")) : NaN);

/** The whole seconds that `Retry-After` asks for, if it names a number or a time to come. */
export function secondsAsked(headers: Headers = {}): number | undefined {
  const text = String(headers["retry-after"]).trim();
  if (NUMBERS.test(text)) return Math.ceil(Math.max(...text.split(",").map(Number)));
  // The server's clock need not be ours.
  const milliseconds = timeOf(text) - (timeOf(String(headers.date)) || Date.now());
  return milliseconds > 0 ? Math.ceil(milliseconds / 1000) : undefined;
}
