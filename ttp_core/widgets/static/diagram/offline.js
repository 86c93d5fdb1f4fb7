// The diagram in a page of its own, or in a frame on the site. There is no kernel, so the browser keeps the edits.

Object.assign(document.body.style, { maxWidth: "none", margin: "8px" });
if (!window.frameElement) document.documentElement.style.colorScheme = "light dark";

// A lecturer's rehearsal should not turn up in the lecture, so a frame remembers only while its tab is open.
const memory = editMemory(exported, window.frameElement ? "sessionStorage" : "localStorage", location.pathname);
const height = window.frameElement ? exported.height : "calc(100vh - 16px)";
const kept = (plan) => (window.onbeforeunload = memory.keep(plan) ? null : (event) => event.preventDefault());
const diagram = createDiagram(document.body, { ...exported, height }, exported.paths, { kept });
if (memory.earlier) {
  diagram.editor.settle(diagram.editor.planFrom(memory.earlier));
  diagram.editor.notice = `${diagram.editor.sentence} Your earlier edits are back; “Start again” clears them.`;
}
standInPage(diagram);
