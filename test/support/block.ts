/** Holds up the whole thread, as a busy machine does. */
export const block = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
