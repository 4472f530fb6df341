import type { Host, Screen } from "../../host.js";

export function createProjects(_host: Host): Screen {
  throw new Error("Projects is not available yet");
}
