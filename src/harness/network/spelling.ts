/** A request whose bytes are written here, since no HTTP library lets its caller spell them. */
export interface RequestToSpell {
  readonly method: string;
  readonly host: string;
  readonly path: string;
  /** By their names in lower case. They replace the usual ones. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Of the body, if there is one. */
  readonly pieces?: readonly Buffer[];
  readonly chunked?: boolean;
  readonly ornate?: boolean;
}

const CHUNK_HEADS: readonly ((size: string) => string)[] = [
  (size) => `${size.toUpperCase()};a`,
  (size) => size.toUpperCase().padStart(8, "0"),
  (size) => `0${size};a=1;b="c;d"`,
];

function fieldsOf({ method, host, headers, pieces, chunked, ornate }: RequestToSpell): string[] {
  const length = (pieces ?? []).reduce((sum, piece) => sum + piece.length, 0);
  if (ornate) {
    // A tab would be legal too, but nginx refuses one, and the specification does not ask for it.
    const framing = chunked ? ["TRANSFER-ENCODING:  Chunked ", "Trailer: X-Note"] : [`CONTENT-LENGTH:  ${length} `];
    return [`Host: ${host}`, "Accept-Encoding: identity", "CONTENT-TYPE:application/json; charset=utf-8", ...framing];
  }
  const fields = {
    host,
    connection: "keep-alive",
    "accept-encoding": "identity",
    ...(pieces && { "content-type": "application/json" }),
    ...(chunked ? { "transfer-encoding": "chunked" } : (pieces || method === "POST") && { "content-length": length }),
    ...Object.fromEntries(Object.entries(headers ?? {}).map(([name, value]) => [name.toLowerCase(), value])),
  };
  return Object.entries(fields).map(([name, value]) => `${name}: ${value}`);
}

/** The writes of a request. They end between a CR and its LF, which shows if there are pauses between them. */
export function spell(request: RequestToSpell): Buffer[] {
  const { method, path, pieces = [], chunked, ornate } = request;
  const head = [`${method} ${path} HTTP/1.1`, ...fieldsOf(request), "\r"].join("\r\n");
  const chunk = (piece: Buffer, index: number): Buffer => {
    const size = piece.length.toString(16);
    const line = ornate ? CHUNK_HEADS[index % CHUNK_HEADS.length]?.(size) : size;
    return Buffer.concat([Buffer.from(`\n${line}\r\n`), piece, Buffer.from("\r")]);
  };
  const end = ornate ? "\n000;a\r\nX-Note: 1\r\n\r\n" : "\n0\r\n\r\n";
  const [first = Buffer.alloc(0), ...rest] = pieces;
  const body = chunked
    ? [...pieces.map(chunk), Buffer.from(end)]
    : [Buffer.concat([Buffer.from("\n"), first]), ...rest];
  return [Buffer.from(head, "latin1"), ...body];
}
