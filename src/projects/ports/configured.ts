// The ports that a project's files name. Nothing is run, and only numbers leave this file.
import { parse as parseYaml } from "yaml";
import type { Script } from "../ecosystems/manifest.js";
import { dig, entriesOf, type Folder, parseJsonObject } from "../folder.js";

export interface ConfiguredPort {
  port: number;
  source: string;
}

const TOOL_CONFIG = /^(vite|next|nuxt|astro|webpack|vue)\.(config|dev)\.([\w-]+\.)?[cm]?[jt]s$/i;
const COMPOSE_FILE = /^(docker-)?compose(\.[\w-]+)?\.ya?ml$/i;
const ENV_FILE = /^\.env(\.(?!example|sample|template|dist)[\w.-]+)?$/i;
/** The variables that name a port to listen on. `DB_PORT` and its kind are ports of something else. */
const ENV_PORT =
  /^[ \t]*(?:export[ \t]+)?((?:(?:VITE|NEXT|NUXT|NITRO|ASTRO|APP|DEV|WEB|HTTP|API|SERVER|FLASK_RUN|FRONTEND|BACKEND)_){0,3}PORT)[ \t]*=[ \t]*["']?(\d+)["']?[ \t]*(?:#.*)?$/gim;
/** By dependency or command. The frameworks that build on vite come before it. */
const CONVENTIONS: [name: string, dependency: string, command: RegExp, port: number][] = [
  ["next", "next", /\bnext (dev|start)\b/, 3000],
  ["nuxt", "nuxt", /\bnux[ti] dev\b/, 3000],
  ["angular", "@angular/core", /\bng serve\b/, 4200],
  ["astro", "astro", /\bastro dev\b/, 4321],
  ["vite", "vite", /(^|[\s;&])vite( dev| serve| -|$)/, 5173],
];

const numbersIn = (text: string, pattern: RegExp): number[] =>
  [...text.matchAll(pattern)].map((match) => Number(match.findLast(Boolean)));

function scriptPorts(command: string): number[] {
  // To these programs -p is a path, a process or a port elsewhere.
  const serving = command.replace(/\b(mkdir|ssh|scp|psql|mysql|redis-cli|kill-port|lt|ngrok|tsc|ps)\b[^;&|]*/g, "");
  return numbersIn(serving, /(?:^|\s)(?:--port[= ]\s*|-p[= ]?\s*|PORT=)["']?(?:\$\{\w+:?-)?(\d+)(?![\w.])/g);
}

/** Follows `port: 3000`, `port: process.env.PORT || 3000` and `port: SOME_CONSTANT`. */
function toolConfigPorts(source: string): number[] {
  const code = source
    .replace(/("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`[^`]*`)|\/\/.*|\/\*[\s\S]*?\*\//g, "$1")
    .replace(/\b(hmr|proxy|remotePatterns)\s*:\s*(\[[^\]]*\]|\{[^{}]*\})/g, "");
  const literalIn = (expression: string): string | undefined =>
    /(?:^|\|\||\?\?|[:(])\s*["']?(\d{2,5})(?![\w.])/.exec(expression)?.[1];
  return [...code.matchAll(/[{,]\s*["']?(port)["']?\s*(?::\s*([^,}\n]+)|(?=[,}]))/g)].flatMap(
    ([, key = "", written = key]) => {
      const constant =
        /^\w+$/.test(written.trim()) &&
        new RegExp(`\\b(?:const|let|var)\\s+${written.trim()}\\b[^=\\n]*=([^;\\n]+)`).exec(code)?.[1];
      const literal = literalIn(constant || written);
      return literal ? [Number(literal)] : [];
    },
  );
}

function angularPorts(workspace: unknown): number[] {
  return entriesOf(dig(workspace, "projects")).flatMap(([, project]) => {
    const serve = dig(project, "architect", "serve") ?? dig(project, "targets", "serve");
    return [dig(serve, "options"), ...entriesOf(dig(serve, "configurations")).map(([, options]) => options)].map(
      (options) => Number(dig(options, "port")),
    );
  });
}

/** The host's side of each mapping. A port that is not published has none. */
function composePorts(compose: unknown): number[] {
  const mappings = entriesOf(dig(compose, "services")).flatMap(([, service]) =>
    entriesOf(dig(service, "ports")).map(([, mapping]) => mapping),
  );
  return mappings.flatMap((mapping) => {
    const written = String(typeof mapping === "object" ? `${dig(mapping, "published")}:0` : mapping).replace(
      /\$\{\w+:?-(\d+)\}/g,
      "$1",
    );
    const [first = 0, last = first] = written.endsWith("/udp")
      ? []
      : (written.split(":").at(-2) ?? "").split("-").map(Number);
    return Array.from({ length: Math.max(0, Math.min(20, last - first + 1)) }, (_, at) => first + at);
  });
}

/** The ports of what runs beside the dev server, which so keeps its conventional one. A compose file's are such too. */
function sidePorts(folder: Folder, scripts: Script[]): number[] {
  return [
    ...scripts
      .filter(({ name, command }) => /preview|storybook|test|mock|json-server/.test(`${name} ${command}`))
      .flatMap(({ command }) => scriptPorts(command)),
    ...folder
      .matching(TOOL_CONFIG)
      .flatMap((file) => toolConfigPorts(/\bpreview\s*:\s*\{[^{}]*\}/.exec(folder.text(file) ?? "")?.[0] ?? "")),
    ...folder
      .matching(ENV_FILE)
      .flatMap((file) =>
        numbersIn((folder.text(file) ?? "").match(/^.*(API|BACKEND)_.*$/gm)?.join("\n") ?? "", ENV_PORT),
      ),
  ];
}

function conventionFor(scripts: Script[], dependencies: string[]): (typeof CONVENTIONS)[number] | undefined {
  const runs = (command: RegExp): boolean => scripts.some((script) => command.test(script.command));
  // A library uses vite to build, and serves nothing.
  const onlyBuilds = runs(/\bvite build\b/) && !scripts.some(({ name }) => /^(dev|start|serve)$/.test(name));
  return CONVENTIONS.find(
    ([name, dependency, command]) =>
      runs(command) || (dependencies.includes(dependency) && !(name === "vite" && onlyBuilds)),
  );
}

export function configuredPorts(folder: Folder, scripts: Script[], dependencies: string[]): ConfiguredPort[] {
  const from = (source: string, ports: number[] = []): ConfiguredPort[] =>
    ports
      .filter((port) => Number.isInteger(port) && port > 0 && port < 65_536)
      .map((port) => ({ port, source: folder.prefix + source }));
  const own = [
    ...scripts.flatMap(({ name, command, source }) => from(`${source} script ${name}`, scriptPorts(command))),
    ...folder.matching(TOOL_CONFIG).flatMap((file) => from(file, folder.parse(file, toolConfigPorts))),
    ...from("angular.json", angularPorts(folder.parse("angular.json", parseJsonObject))),
    ...folder.matching(ENV_FILE).flatMap((file) => from(file, numbersIn(folder.text(file) ?? "", ENV_PORT))),
  ];
  const composed = folder
    .matching(COMPOSE_FILE)
    .flatMap((file) =>
      from(file, composePorts(folder.parse(file, (text) => parseYaml(text, { merge: true, logLevel: "error" })))),
    );
  const side = own.length > 0 ? sidePorts(folder, scripts) : [];
  const hasOwnPort = own.some(({ port }) => !side.includes(port));
  const [name, , , port] = (!hasOwnPort && conventionFor(scripts, dependencies)) || [];
  return [...(port ? from(`${name} convention`, [port]) : []), ...own, ...composed];
}
