import { expect, test } from "vitest";
import { readDetails } from "../../src/projects/details.js";
import { sandbox } from "../support/sandbox.js";

function detailsOf(files) {
  const project = sandbox().repo("p");
  for (const [name, content] of Object.entries(files))
    project.write(name, typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  return readDetails(project.path);
}

const CYRILLIC = "\xea\xf3\xef\xe8\xf2\xfc \xf5\xeb\xe5\xe1";
const vite = { "package.json": { devDependencies: { vite: "5" } } };

test.each([
  [
    {
      "package.json": {
        name: "n",
        version: "1.2.3",
        description: "d",
        scripts: { build: "b", dev: "d" },
        dependencies: { react: "1", next: "1" },
      },
      "pnpm-lock.yaml": "",
    },
    {
      name: "n",
      version: "1.2.3",
      description: "d",
      ecosystem: "node",
      framework: "next",
      packageManager: "pnpm",
      mainScript: "dev",
    },
  ],
  [
    { "package.json": { packageManager: "yarn@4.0.0", dependencies: { vue: "3" } }, "bun.lockb": "" },
    { packageManager: "yarn", framework: "vue" },
  ],
  [
    { "package.json": { dependencies: { svelte: "5" } }, "src-tauri/Cargo.toml": '[dependencies]\ntauri = "2"' },
    { ecosystem: "node", framework: "tauri" },
  ],
  [
    { "Package.JSON": Buffer.from('\ufeff{\r\n"name": "saved on Windows"}', "utf16le") },
    { name: "saved on Windows", warnings: [] },
  ],
  [
    { "Cargo.toml": '\ufeff[package]\r\nname = "c"\r\nversion = "0.1.0"\r\n[dependencies]\r\naxum = "1"' },
    { name: "c", version: "0.1.0", framework: "axum", mainScript: "run" },
  ],
  [
    { "go.mod": "module example.com/g\nrequire github.com/labstack/echo/v4 v4.0.0" },
    { name: "example.com/g", ecosystem: "go", framework: "echo" },
  ],
  [
    { "pyproject.toml": '[project]\nname = "p"\ndependencies = ["FastAPI>=1"]', "uv.lock": "" },
    { name: "p", framework: "fastapi", packageManager: "uv" },
  ],
  [{ "requirements.txt": "# flask\nDjango==5" }, { ecosystem: "python", framework: "django" }],
  [
    {
      "pom.xml":
        "<project><parent><artifactId>x</artifactId><version>9</version></parent><artifactId>j</artifactId><version>1</version></project>",
    },
    { name: "j", version: "1", ecosystem: "java" },
  ],
  [
    { "package.json": { devDependencies: { vite: "5" } }, "composer.json": { require: { "laravel/framework": "11" } } },
    { ecosystem: "php", framework: "laravel" },
  ],
  [{ "Cargo.toml": "", "src/lib.rs": "" }, { mainScript: "build" }],
  [{ "go.mod": "module g", "cmd/serve/main.go": "" }, { scripts: [{ command: "go run ./cmd/serve" }, {}, {}] }],
  [
    { "go.mod": "<<<<<<< HEAD", "pom.xml": "<project><name>" },
    { warnings: [expect.stringContaining("go.mod"), expect.stringContaining("pom.xml")] },
  ],
  [{ "deno.json": { tasks: { dev: "deno run main.ts" } } }, { ecosystem: "deno", mainScript: "dev" }],
  [
    { "deno.jsonc": '{ // why\n "tasks": { "dev": "deno run https://a.example/*x*/", }, }' },
    { scripts: [{ name: "dev", command: "deno run https://a.example/*x*/" }], warnings: [] },
  ],
  [{ "package.json": Buffer.from('{"description": "caf\xe9 \x80"}', "latin1") }, { description: "café €" }],
  [
    { "package.json": Buffer.from(`{"description": "${CYRILLIC}"}`, "latin1") },
    { warnings: [expect.stringContaining("save it as UTF-8")] },
  ],
  [
    {
      "pom.xml": Buffer.from(
        `<?xml version="1.0" encoding="windows-1251"?><project><description>${CYRILLIC}</description></project>`,
        "latin1",
      ),
    },
    { description: "купить хлеб", warnings: [] },
  ],
  [
    { "Cargo.toml": "[package]\nname = c" },
    { warnings: [expect.stringMatching(/^Cargo.toml is broken: .* at line 2$/)] },
  ],
  [{ "package.json": "{ nope" }, { ecosystem: "node", warnings: [expect.stringContaining("package.json is broken")] }],
  [
    { "package.json": { name: 5, scripts: { a: null, "--b": "x" }, dependencies: "x" } },
    { name: undefined, scripts: [], warnings: [] },
  ],
])("manifest %# is read", (files, expected) => {
  expect(detailsOf(files)).toMatchObject(expected);
});

test("a Makefile's own targets are scripts", () => {
  const { scripts } = detailsOf({
    Makefile:
      "CC := cc\nX ::= y\n.PHONY: all db.up\ndb.up:\nall test: dep\n\techo a: b\n%.o: %.c\nmain.o: x\nall: V = 1\nlint::\n",
  });
  expect(scripts.map(({ name }) => name)).toEqual(["db.up", "all", "test", "lint"]);
});

test.each([
  [vite, ["5173 vite convention"]],
  [
    { "package.json": { scripts: { dev: "next dev", ui: "storybook dev -p 6006" } }, ".env": "API_PORT=8000" },
    ["3000 next convention", "6006 package.json script ui", "8000 .env"],
  ],
  [{ "package.json": { scripts: { build: "vite build" }, devDependencies: { vite: "5" } } }, []],
  [
    {
      "package.json": { workspaces: ["./modules/**"] },
      "modules/a/package.json": { scripts: { dev: "next dev -p 3100" } },
    },
    ["3100 modules/a/package.json script dev"],
  ],
  [{ "package.json": { dependencies: { astro: "1", vite: "1" } } }, ["4321 astro convention"]],
  [{ "package.json": { dependencies: { "@angular/core": "1" } } }, ["4200 angular convention"]],
  [
    {
      "package.json": {
        scripts: {
          a: "vite --port 4001",
          b: "next dev -p 4002",
          c: "PORT=4003 node .",
          d: "x --port=4004",
          e: "mkdir -p 2024; x --port 99999",
        },
      },
    },
    [
      "4001 package.json script a",
      "4002 package.json script b",
      "4003 package.json script c",
      "4004 package.json script d",
    ],
  ],
  [
    {
      ...vite,
      "vite.config.ts":
        "throw 1; export default { server: {\n// port: 1111,\nproxy: { '/a': 'http://localhost:2222' }, hmr: { port: 3333 }, port: 4005 } }",
    },
    ["4005 vite.config.ts"],
  ],
  [
    { "webpack.config.js": "const port = Number(process.env.PORT) || 4006;\nmodule.exports = { devServer: { port } }" },
    ["4006 webpack.config.js"],
  ],
  [
    { "angular.json": { projects: { a: { architect: { serve: { options: { port: 4007 } } } } } } },
    ["4007 angular.json"],
  ],
  [{ ".env.local": 'SECRET=1234\r\nDB_PORT=5432\r\n# PORT=1\r\nexport PORT="4008" # dev\r\n' }, ["4008 .env.local"]],
  [
    {
      "compose.yaml":
        'services:\n  a:\n    ports: ["4009:80", "127.0.0.1:4010:80/tcp", 3000, "${P:-4011}:1", {published: 4012, target: 1}]',
    },
    [4009, 4010, 4011, 4012].map((port) => `${port} compose.yaml`),
  ],
  [
    {
      ".env":
        'A=1\nA=4013 # the later wins\nexport B=\'4014\'\nC="${A}"\nEMPTY=\nKEY="-----\nPORT=1\n"\nHOST: 127.0.0.1\n',
      "compose.yaml": `services:
  a:
    ports:
      - \${C:-1}:80
      - $HOST:$B:80
      - \${EMPTY:-\${UNSET-4015}}:80
      - \${UNSET}:80
      - { published: "\${A:+4016}", target: 1 }
      - { published: 4017, target: 1, protocol: udp }`,
    },
    [4013, 4014, 4015, 4016].map((port) => `${port} compose.yaml`),
  ],
  [{ ".env": "PORT=1\nBASE=4018\nPORT=${BASE}", ".env.local.example": "PORT=2" }, ["4018 .env"]],
  [{ "package.json": {}, "apps/web/package.json": { dependencies: { nuxt: "3" } } }, ["3000 apps/web/nuxt convention"]],
])("ports %# come with their sources", (files, expected) => {
  expect(detailsOf(files).ports.map(({ port, source }) => `${port} ${source}`)).toEqual(expected);
});
