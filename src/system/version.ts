/** The build fills this in from package.json. */
declare const DIRTYGIT_VERSION: string | undefined;

export const version: string = typeof DIRTYGIT_VERSION === "string" ? DIRTYGIT_VERSION : "unbuilt";
