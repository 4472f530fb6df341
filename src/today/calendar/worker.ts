// Parsing runs in a thread of its own, since a large calendar would hold up the screen.
import { parentPort, workerData } from "node:worker_threads";
import { causeOf } from "../../system/errors.js";
import { readIfPresent } from "../../system/files.js";
import { withTilde } from "../../system/paths.js";
import { isInOtherCodePage, OTHER_CODE_PAGE } from "../../text/encoding.js";
import { decodeCalendar } from "./ical/components.js";
import { IcsReader } from "./ics.js";
import type { Span } from "./meeting.js";

const MAX_BYTES = 32 << 20;

const { files, span }: { files: string[]; span: Span } = workerData;
const reader = new IcsReader(span);
const faults: string[] = [];
for (const file of files) {
  try {
    const bytes = readIfPresent(file, MAX_BYTES);
    if (!bytes) continue;
    reader.add(withTilde(file), decodeCalendar(bytes));
    if (isInOtherCodePage(bytes)) faults.push(`the titles in ${withTilde(file)} may be garbled: ${OTHER_CODE_PAGE}`);
  } catch (error) {
    faults.push(`cannot read ${withTilde(file)}: ${causeOf(error)}`);
  }
}
const { meetings, warnings } = reader.agenda();
parentPort?.postMessage({ meetings, warnings: [...faults, ...warnings] });
