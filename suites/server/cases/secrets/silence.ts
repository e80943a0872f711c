/** A server may print nothing, and so may one whose log goes elsewhere. The suite cannot tell them apart. */
export const noteOnSilence = (printed: Buffer): string | undefined =>
  /\S/.test(printed.toString("latin1", 0, 4096)) || printed.length > 4096
    ? undefined
    : "The server printed nothing, so nothing was searched. If it logs to a file, have it log to standard error.";
