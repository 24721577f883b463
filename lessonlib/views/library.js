// Unpacks and runs plotly.js, once for a page, and tells the waiting figures.

async function load(packed) {
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const source = await new Response(stream).blob();
  // Hiding `define` stops plotly.js from handing itself to a module loader.
  const parts = ["(function (define) {\n", source, "\n}).call(window);"];
  const address = URL.createObjectURL(new Blob(parts, { type: "text/javascript" }));
  await import(address);
  URL.revokeObjectURL(address);
  window.dispatchEvent(new Event("lessonlib-plotly"));
}

export default {
  // Not awaited: anywidget gives a model only two seconds to start.
  initialize({ model }) {
    if (!window.Plotly) window.lessonlibPlotly ??= load(model.get("packed"));
  },
  render() {},
};
