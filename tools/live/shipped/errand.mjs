// A worker that runs one function of my_work.py for the page.

onmessage = async ({ data: { name, argument } }) => {
  try {
    const pyodide = await (await import("./start.mjs")).loadPyodide({ kernel: false });
    const result = pyodide.pyimport("my_work")[name](pyodide.toPy(argument));
    postMessage({ result: result.toJs({ dict_converter: Object.fromEntries }) });
  } catch (error) {
    postMessage({ fault: error.message.trim().split("\n").at(-1).replace(/^[\w.]+Error: /, "") });
  }
};
