import type { Host, Screen } from "../../host.js";

export function createToday(_host: Host): Screen {
  throw new Error("Today is not available yet");
}
