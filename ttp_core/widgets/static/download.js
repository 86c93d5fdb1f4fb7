// Save what the kernel sent as a file.

function download(name, content) {
  const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(new Blob([content])) });
  document.body.append(link); // VS Code only notices a link that is in the document
  link.click();
  link.remove();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// A title as part of a file's name.
const slug = (title) => title.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu)?.join("-") ?? "untitled";
