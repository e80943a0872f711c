export interface Answer {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: object;
}

export const JSON_HEADERS = { "content-type": "application/json", "cache-control": "no-store" } as const;
