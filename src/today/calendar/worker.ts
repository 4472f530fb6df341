// Parsing runs in a thread of its own: a large calendar takes seconds, and a bad rule can loop for ever.
import { parentPort, workerData } from "node:worker_threads";
import { causeOf } from "../../system/errors.js";
import { readIfPresent } from "../../system/files.js";
import { withTilde } from "../../system/paths.js";
import { decodeText } from "../../text/encoding.js";
import { meetingsIn } from "./ics.js";
import type { Agenda, Span } from "./meeting.js";

const MAX_BYTES = 32 << 20;

function read(file: string, span: Span): Agenda {
  try {
    const text = decodeText(readIfPresent(file, MAX_BYTES) ?? Buffer.alloc(0));
    const { meetings, warnings } = text.trim() ? meetingsIn(text, span) : { meetings: [], warnings: [] };
    return { meetings, warnings: warnings.map((warning) => `${withTilde(file)}: ${warning}`) };
  } catch (error) {
    return { meetings: [], warnings: [`cannot read ${withTilde(file)}: ${causeOf(error)}`] };
  }
}

const { files, span }: { files: string[]; span: Span } = workerData;
parentPort?.postMessage(files.map((file) => read(file, span)));
