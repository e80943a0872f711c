/** For a mail that should not come. It is not waited for, but looked for again when the run ends. */
export const LATE_RESET_CODE = [
  "A reset code came, late, to an address that is not a verified recovery address of the account.",
  { requirement: "ACCESS-10" },
] as const;
