import { expect, test } from "vitest";
import { editorAtLine } from "../../src/actions/editor.js";

test.each([
  ["vim -p", "vim -p +7 /r/a b", false],
  ["/usr/bin/nano {repo}", "/usr/bin/nano +7 /r/a b", false],
  ["hx", "hx /r/a b:7", false],
  ["code -r", "code -r --goto /r/a b:7", true],
  ["subl", "subl /r/a b:7", true],
  ["idea.sh", "idea.sh --line 7 /r/a b", true],
  ["kitty -d {repo} nvim .", "kitty -d /r nvim +7 /r/a b", false],
  ["my-editor", "my-editor /r/a b", false],
])("%s opens a file at a line as %s", (command, argv, windowed) => {
  const opened = editorAtLine({ command: command.split(" ") }, { repo: "/r", file: "/r/a b", line: 7 });
  expect([opened.argv.join(" "), opened.windowed]).toEqual([argv, windowed]);
});
