import { parse as parseToml } from "smol-toml";
import { asText, dig, entriesOf, type Folder, parseJsonObject } from "../folder.js";
import { type Manifest, mentionedPackages, usualScripts } from "./manifest.js";

function identity(table: unknown): Pick<Manifest, "name" | "description" | "version"> {
  return {
    name: asText(dig(table, "name")),
    description: asText(dig(table, "description")),
    version: asText(dig(table, "version")),
  };
}

const keysOf = (value: unknown): string[] => entriesOf(value).map(([key]) => key);

export function readRust(folder: Folder): Manifest {
  const data = folder.parse("Cargo.toml", parseToml);
  const own = identity(dig(data, "package"));
  return {
    ...own,
    version: own.version ?? asText(dig(data, "workspace", "package", "version")),
    packageManager: "cargo",
    dependencies: [...keysOf(dig(data, "dependencies")), ...keysOf(dig(data, "workspace", "dependencies"))],
    scripts: usualScripts("cargo", { run: "cargo run", build: "cargo build", test: "cargo test" }),
  };
}

export function readGo(folder: Folder): Manifest {
  const text = folder.text("go.mod");
  return {
    name: /^module\s+"?([^\s"]+)/m.exec(text ?? "")?.[1],
    packageManager: "go",
    dependencies: mentionedPackages(text?.replace(/^.*\/\/ indirect$/gm, "")).map((name) =>
      name.replace(/\/v\d+$/, ""),
    ),
    scripts: usualScripts("go", { run: "go run .", build: "go build ./...", test: "go test ./..." }),
  };
}

export function readPython(folder: Folder): Manifest {
  const data = folder.parse("pyproject.toml", parseToml);
  const poetry = dig(data, "tool", "poetry");
  const listed = [
    dig(data, "project", "dependencies"),
    ...keysOf(dig(poetry, "dependencies")),
    folder.text("requirements.txt"),
    folder.text("Pipfile"),
  ];
  return {
    ...identity(dig(data, "project") ?? poetry),
    packageManager: folder.find("uv.lock")
      ? "uv"
      : poetry || folder.find("poetry.lock")
        ? "poetry"
        : folder.find("Pipfile")
          ? "pipenv"
          : "pip",
    dependencies: mentionedPackages(listed.flat().join("\n")),
    scripts: folder.find("manage.py")
      ? usualScripts("django", { serve: "python3 manage.py runserver", test: "python3 manage.py test" })
      : [],
  };
}

export function readJava(folder: Folder): Manifest {
  const pom = folder.text("pom.xml");
  const text = pom ?? folder.text("build.gradle") ?? folder.text("build.gradle.kts");
  // Parents, dependencies and plugins have names and versions too.
  const own = pom?.replace(/<!--.*?-->|<(parent|dependencies|dependencyManagement|build|profiles)>.*?<\/\1>/gs, "");
  const field = (name: string): string | undefined => asText(new RegExp(`<${name}>([^<]*)<`).exec(own ?? "")?.[1]);
  const tool =
    pom === undefined ? (folder.find("gradlew") ? "./gradlew" : "gradle") : folder.find("mvnw") ? "./mvnw" : "mvn";
  return {
    name: field("artifactId"),
    description: field("description"),
    version: field("version") ?? /^version\s*=?\s*["']([^"']+)/m.exec(text ?? "")?.[1],
    packageManager: pom === undefined ? "gradle" : "maven",
    dependencies: mentionedPackages(text),
    scripts: usualScripts(tool, { build: `${tool} ${pom === undefined ? "build" : "package"}`, test: `${tool} test` }),
  };
}

export function readPhp(folder: Folder): Manifest {
  const data = folder.parse("composer.json", parseJsonObject);
  return { ...identity(data), packageManager: "composer", dependencies: keysOf(dig(data, "require")), scripts: [] };
}
