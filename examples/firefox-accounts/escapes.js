let failCurrentOp;

for (const event of ["uncaughtException", "unhandledRejection"]) {
  process.on(event, (failure) => (failCurrentOp ?? console.error)(failure));
}

/** On some answers, such as `null`, the client throws outside its promise and never settles it. That fails the op. */
export function catchingEscapes(op) {
  return new Promise((resolve, reject) => {
    failCurrentOp = reject;
    Promise.resolve().then(op).then(resolve, reject);
  }).finally(() => {
    failCurrentOp = undefined;
  });
}
