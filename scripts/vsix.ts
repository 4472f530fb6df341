// A .vsix is a zip of the extension's folder, with two XML files that describe it.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { extname, join } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { zipSync } from "fflate";
import { MANIFEST } from "../src/vscode/manifest.js";

type Files = Record<string, Uint8Array>;

const { version, description, license, keywords } = JSON.parse(readFileSync("package.json", "utf8"));

/** The files at or under `path`, by their path in the extension. */
function copyOf(path: string, as: string = path): Files {
  if (!statSync(path).isDirectory()) return { [as]: readFileSync(path) };
  return Object.assign({}, ...readdirSync(path).map((name) => copyOf(join(path, name), `${as}/${name}`)));
}

async function bundle(entry: string, as: string): Promise<Files> {
  const options = {
    entryPoints: [entry],
    bundle: true,
    external: ["vscode"],
    format: "cjs",
    platform: "node",
    target: "node20",
    define: { "import.meta.dirname": "__dirname" },
    write: false,
  } satisfies BuildOptions;
  const { outputFiles } = await build(options);
  return Object.fromEntries(outputFiles.map(({ contents }) => [as, contents]));
}

const json = (value: unknown): Buffer => Buffer.from(`${JSON.stringify(value, null, 2)}\n`);

/** Every library in the two bundles here is also in dist, so its list of licences covers them. */
async function extensionFiles(): Promise<Files> {
  const blessed = ["package.json", "LICENSE", "lib", "usr", "vendor"];
  return {
    "package.json": json({ ...MANIFEST, version, description, license, keywords }),
    ...copyOf("src/vscode/README.md", "README.md"),
    ...copyOf("src/vscode/icon.svg", "icon.svg"),
    ...copyOf("LICENSE", "LICENSE.txt"),
    ...(await bundle("src/vscode/extension.ts", "extension.cjs")),
    "dist/package.json": json({ type: "module" }),
    ...copyOf("dist/main.js"),
    ...copyOf("dist/lib"),
    ...copyOf("dist/THIRD-PARTY-LICENSES"),
    ...(await bundle("src/vscode/helper/main.ts", "dist/lib/vscode-helper.cjs")),
    ...Object.assign({}, ...blessed.map((part) => copyOf(`node_modules/blessed/${part}`))),
  };
}

function packageManifest(): string {
  const asset = (type: string, path: string): string =>
    `<Asset Type="${type}" Path="extension/${path}" Addressable="true"/>`;
  return `<?xml version="1.0" encoding="utf-8"?>
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${MANIFEST.name}" Version="${version}" Publisher="${MANIFEST.publisher}"/>
    <DisplayName>${MANIFEST.displayName}</DisplayName>
    <Description xml:space="preserve">${description}</Description>
    <Properties>
      <Property Id="Microsoft.VisualStudio.Code.Engine" Value="${MANIFEST.engines.vscode}"/>
      <Property Id="Microsoft.VisualStudio.Code.ExtensionKind" Value="${MANIFEST.extensionKind.join(",")}"/>
    </Properties>
    <License>extension/LICENSE.txt</License>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets>
    ${asset("Microsoft.VisualStudio.Code.Manifest", "package.json")}
    ${asset("Microsoft.VisualStudio.Services.Content.Details", "README.md")}
    ${asset("Microsoft.VisualStudio.Services.Content.License", "LICENSE.txt")}
  </Assets>
</PackageManifest>
`;
}

function contentTypes(names: string[]): string {
  const endings = [...new Set(names.map((name) => extname(name)))].filter(Boolean);
  const types = endings.map((ending) => `<Default Extension="${ending}" ContentType="application/octet-stream"/>`);
  return `<?xml version="1.0" encoding="utf-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">${types.join("")}</Types>
`;
}

/** Packs the extension with the program that is in dist. */
export async function packExtension(): Promise<Uint8Array> {
  const inFolder = Object.entries(await extensionFiles()).map(([name, bytes]) => [`extension/${name}`, bytes]);
  const files: Files = { "extension.vsixmanifest": Buffer.from(packageManifest()), ...Object.fromEntries(inFolder) };
  return zipSync({ "[Content_Types].xml": Buffer.from(contentTypes(Object.keys(files))), ...files });
}
