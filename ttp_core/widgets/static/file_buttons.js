// Buttons that send a file to the kernel, or ask it for one.

const PIECE_BYTES = 2 ** 19; // a server drops the connection at a message of 10 MiB, and some at 1 MB

function labButton(sign, label, onclick) {
  const button = Object.assign(document.createElement("button"), { textContent: `${sign} ${label}`, onclick });
  return Object.assign(button, { className: "jupyter-widgets jupyter-button widget-button", style: "width: auto" });
}

// As text, which every host carries unchanged.
const encoded = (blob) =>
  new Promise((resolve, reject) => {
    const onload = ({ target }) => resolve(target.result.slice(target.result.lastIndexOf(",") + 1));
    Object.assign(new FileReader(), { onload, onerror: reject }).readAsDataURL(blob);
  });

// The kernel is told the file's name and size, and then asks for one piece after another.
function renderUpload(model, el) {
  const input = Object.assign(document.createElement("input"), { type: "file", accept: model.get("accept"), hidden: true });
  let [file, ticket] = [null, null]; // the ticket tells this upload from an earlier one, or another view's
  input.onchange = () => {
    [file, ticket] = [input.files[0], Math.random()];
    input.value = ""; // so that the same file can be chosen again
    if (file) sent(model, { ticket, name: file.name, size: file.size });
  };
  el.append(labButton("⤒", "Upload", () => input.click()), input);
  return async (request) => {
    if (request.ticket !== ticket) return;
    const piece = await encoded(file.slice(request.from, request.from + PIECE_BYTES)).catch(() => "");
    sent(model, { ticket: request.ticket, piece });
  };
}

function renderDownloads(model, el) {
  let waiting = 0; // only the view that asked may save
  const buttons = model.get("labels").map((label) => labButton("⤓", label, () => sent(model, { label }) && waiting++));
  buttons.forEach((button, place) => (button.ariaLabel = `Download ${model.get("labels")[place]}`));
  const enable = () => buttons.forEach((button, place) => (button.disabled = !model.get("ready")[place]));
  el.append(...buttons);
  model.on("change:ready", enable);
  enable();
  return ({ name }, [content]) => waiting && (waiting--, download(name, content));
}

function render({ model, el }) {
  const listen = (model.get("labels") ? renderDownloads : renderUpload)(model, el);
  model.on("msg:custom", listen);
  return () => model.off("msg:custom", listen);
}

export default { render };
