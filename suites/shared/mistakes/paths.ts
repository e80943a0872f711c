/** What may be taken for the path of a frame. A library's vectors cannot show these, since they give the path. */
export function wrongPaths(path: string, origin: string, target: string): { path: string; diagnosis: string }[] {
  return Object.entries({
    "the whole URL": origin + target,
    "the base URL's path too": target,
    "the path without its first slash": path.slice(1),
    "the path without /v1": path.replace("/v1", ""),
  })
    .filter(([, wrong]) => wrong !== path)
    .map(([what, wrong]) => ({
      path: wrong,
      diagnosis: `The request opens with ${what} in its aad. Put the route's path there, such as /v1/account/keys.`,
    }));
}
