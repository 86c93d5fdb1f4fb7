// What the kernel takes for Pyodide: the real one, with the course and its libraries already in place.

import { loadPyodide as loadPlain } from "./pyodide.mjs";

const beside = (name) => new URL(name, import.meta.url).href;

async function fetched(name, options) {
  const answer = await fetch(beside(name), options);
  if (!answer.ok) throw new Error(`${name} could not be fetched (${answer.status}). Reload the page.`);
  return answer;
}

// An import cannot wait for a promise, but a worker may make a request that blocks.
function fetchedAtOnce(name) {
  const request = new XMLHttpRequest();
  request.open("GET", beside(name), false);
  request.responseType = "arraybuffer";
  request.send();
  if (request.status !== 200) throw new Error(`${name}: ${request.status}`);
  return request.response;
}

// `packages` only tells the kernel what it need not install.
export async function loadPyodide({ packages, kernel = true, ...options }) {
  const booting = loadPlain(options);
  const bundles = await (await fetched("bundles.json", { cache: "no-cache" })).json();
  const first = await Promise.all(bundles.first.map(async (name) => (await fetched(name)).arrayBuffer()));
  const pyodide = await booting;
  const unpack = (content) => pyodide.unpackArchive(content, "zip", { extractDir: pyodide._module.API.sitePackages });
  first.forEach(unpack);
  pyodide.pyimport("in_browser").start(pyodide.toPy(bundles.later), (name) => unpack(fetchedAtOnce(name)));
  if (kernel) pyodide.pyimport("in_browser").start_kernel();
  return pyodide;
}
