export interface Mail {
  /** The envelope's sender. */
  readonly sender?: string;
  /** The envelope's recipients, as they were written. */
  readonly recipients: readonly string[];
  /** Whether the sender asked for RFC 6531. */
  readonly smtpUtf8: boolean;
  /** The decoded `text/plain` parts, and nothing that was made of the HTML. */
  readonly text: string;
  readonly html: string;
  readonly headers: readonly { readonly key: string; readonly value: string }[];
  /** The sender's name for itself, the envelope's parameters, and the message as it came. See `wholeMail`. */
  readonly source?: Buffer;
}
