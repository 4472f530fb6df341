const URL_IN_TEXT = /\b([a-z][a-z0-9+.-]*):\/\/(?:([^/\s]*)@)?([^\s?]*)(\?\S*)?/gi;

/** Takes passwords and tokens out of every URL in the text, and leaves it usable: ssh needs the user's name. */
export function withoutSecrets(text: string): string {
  return text.replace(URL_IN_TEXT, (whole, scheme: string, login: string | undefined, rest: string) => {
    if (scheme.toLowerCase() === "file") return whole;
    const user = login && /ssh/i.test(scheme) ? `${login.split(":")[0]}@` : "";
    return `${scheme}://${user}${rest}`;
  });
}
