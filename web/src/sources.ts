// The ways in: a file that is chosen or dropped, pasted cells, and the examples.

import { button, byId, el, setChildren, setOptions } from "./dom";
import { type Example, examples } from "./examples";
import type { Question } from "./protocol";
import type { Source } from "./state";

export function connectSources(open: (source: Source, question?: Partial<Question>) => void): void {
  const openFile = (file: File | undefined) => {
    file?.arrayBuffer().then(
      (content) => { open({ name: file.name, data: new Uint8Array(content), origin: "file" }); },
      () => { byId("open-error").textContent = `${file.name} could not be opened. It may be a folder, or in use by another program.`; });
  };
  const openText = (text: string) => { open({ name: "pasted.tsv", data: new TextEncoder().encode(text), origin: "paste" }); };
  const openExample = (example: Example) => { open({ name: example.file, data: new TextEncoder().encode(example.text), origin: "example" }, example.question); };

  const chooser = byId("file") as HTMLInputElement;
  chooser.onchange = () => {
    openFile(chooser.files?.[0]);
    chooser.value = ""; // so that the same file can be chosen again, once it is corrected
  };
  byId("choose").onclick = byId("choose-again").onclick = () => { chooser.click(); };

  setChildren(byId("examples"), ...examples.map((example) =>
    el("li", {}, button({}, () => { openExample(example); }, el("b", {}, example.title), " ", el("span", {}, example.summary)))));
  const menu = byId("example-menu") as HTMLSelectElement;
  setOptions(menu, [["", "Examples"], ...examples.map((example) => [example.file, example.title] as const)], "");
  menu.onchange = () => {
    const example = examples.find(({ file }) => file === menu.value);
    if (example) {
      openExample(example);
    }
  };

  document.onpaste = (event) => {
    // Excel also puts a picture of the cells on the clipboard, so the text comes first.
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const isCells = /[\n\r]/.test(text.trim());
    if (isCells || event.target === byId("paste") && text.trim() !== "") {
      event.preventDefault();
      openText(text);
    } else if (text === "") {
      openFile(event.clipboardData?.files[0]);
    }
  };

  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files") ?? false;
  document.ondragover = (event) => {
    if (hasFiles(event)) {
      event.preventDefault();
      document.body.classList.add("dropping");
    }
  };
  document.ondragleave = () => { document.body.classList.remove("dropping"); };
  document.ondrop = (event) => {
    document.body.classList.remove("dropping");
    if (hasFiles(event)) {
      event.preventDefault();
      openFile(event.dataTransfer?.files[0]);
    }
  };
}
