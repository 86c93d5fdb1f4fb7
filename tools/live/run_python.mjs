// node run_python.mjs LOADER FOLDER SCRIPT [ARGUMENTS]: run a script's `async def main` under Pyodide, in a folder of this machine.
// LOADER is Pyodide's own pyodide.mjs, or the live course's start.mjs.

import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const [loader, folder, script, ...rest] = process.argv.slice(2);

// start.mjs asks for its files as a browser would.
globalThis.fetch = async (address) => new Response(readFileSync(new URL(address)));
globalThis.XMLHttpRequest = class {
  open(_method, address) {
    Object.assign(this, { status: 200, response: new Uint8Array(readFileSync(new URL(address))).buffer });
  }
  send() {}
};

const { loadPyodide } = await import(pathToFileURL(loader));
const pyodide = await loadPyodide({ indexURL: dirname(resolve(loader)) });
pyodide.mountNodeFS("/drive", folder);
pyodide.FS.chdir("/drive");
pyodide.pyimport("sys").argv = pyodide.toPy([script, ...rest]);
try {
  await pyodide.runPythonAsync(`${readFileSync(script, "utf8")}\nawait main()`, { filename: script });
} catch (error) {
  console.error(error.message);
  process.exit(1);
}
process.exit(0);
