// Paints the frames of live.py: one plotly.js chart for each panel, under a readout.

const SYMBOLS = { triangle: "triangle-up", x: "x-thin", ring: "circle-open" };
const GLYPHS = { circle: "●", square: "■", triangle: "▲", diamond: "◆", x: "✕", ring: "○" };
const DASHES = { solid: "solid", dash: "7px,4px", dashdot: "9px,3px,2px,3px", dot: "2px,3px" };
const SIDES = {
  centre: "middle center",
  left: "middle left",
  right: "middle right",
  above: "top center",
  below: "bottom center",
};
const CONFIG = { displayModeBar: false, showTips: false, typesetMath: false, doubleClick: "reset" };
const POINT = 4 / 3; // pixels

const plotlyLoaded = () =>
  window.Plotly ??
  new Promise((resolve) => window.addEventListener("lessonlib-plotly", resolve, { once: true }));

const unpack = (view) =>
  new Float64Array(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));

// plotly.js reads a little HTML in labels.
const plain = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/\n/g, "<br>");

const translucent = (color, opacity) => color + Math.round(opacity * 255).toString(16);

function child(parent, className, text = "") {
  const element = parent.appendChild(document.createElement("div"));
  element.className = className;
  element.textContent = text;
  return element;
}

function traceOf(stroke, { palette, shade }) {
  const color = palette[stroke.color];
  const points = { type: "scatter", x: unpack(stroke.x), y: unpack(stroke.y) };
  if (stroke.filled) {
    const fillcolor = translucent(color, shade);
    return { ...points, mode: "none", fill: "toself", fillcolor, hoverinfo: "skip" };
  }
  const hovertemplate = "%{x:.5~g}, %{y:.5~g}<extra></extra>";
  if (stroke.marker) {
    const symbol = SYMBOLS[stroke.marker] ?? stroke.marker;
    const line = { color, width: stroke.marker in { x: 1, ring: 1 } ? 2 : 0 };
    const marker = { color, symbol, size: stroke.size * POINT, line };
    return { ...points, mode: "markers", marker, hovertemplate };
  }
  const line = { color, dash: DASHES[stroke.dash], width: stroke.width * 1.15 };
  return { ...points, mode: "lines", line, hovertemplate };
}

function tracesOf(panel, theme) {
  const traces = panel.strokes.map((stroke) => traceOf(stroke, theme));
  for (const { x, y, text, side, color } of panel.notes) {
    const style = { textposition: SIDES[side], textfont: { color: theme.palette[color] } };
    traces.push({ mode: "text", x: [x], y: [y], text: [plain(text)], hoverinfo: "skip", ...style });
  }
  if (panel.heatmap) {
    const [x, y, flat] = ["x", "y", "z"].map((name) => unpack(panel.heatmap[name]));
    const z = Array.from(y, (_, row) => flat.subarray(row * x.length, (row + 1) * x.length));
    const [zmin, zmax] = panel.heatmap.limits;
    const title = { text: plain(panel.heatmap.label), side: "right" };
    const colorbar = { title, thickness: 10, outlinewidth: 0 };
    const style = { colorscale: "Viridis", zsmooth: "fast", hoverinfo: "x+y+z", colorbar };
    traces.unshift({ type: "heatmap", x, y, z, zmin, zmax, ...style });
  }
  return traces;
}

function layoutOf(panel, theme, width, height) {
  const axis = ({ label, log, range }) => ({
    title: { text: plain(label), standoff: 6 },
    type: log ? "log" : "linear",
    range: log ? range.map(Math.log10) : [...range],
    dtick: log && range[1] > 30 * range[0] && range[1] < 1e6 * range[0] ? 1 : undefined,
    exponentformat: "e",
    minexponent: 5,
    tickformat: log ? ",~g" : undefined,
    visible: !panel.bare,
    gridcolor: "rgba(128,128,128,0.2)",
    zeroline: false,
    showline: true,
    linecolor: theme.palette.grey,
    constrain: "domain",
  });
  return {
    width,
    height,
    xaxis: axis(panel.x),
    yaxis: { ...axis(panel.y), scaleanchor: panel.square ? "x" : undefined },
    margin: { l: 62, r: panel.heatmap ? 78 : 20, t: 8, b: 42, autoexpand: false },
    font: { color: theme.palette.ink, size: 12, family: theme.font },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    showlegend: false,
    // The reader's zoom lasts until the panel's own range changes.
    uirevision: String([panel.x.range, panel.y.range]),
  };
}

function fillLegend(legend, entries, { palette, shade }) {
  legend.replaceChildren();
  for (const { label, color, dash, marker, filled } of entries) {
    const entry = child(legend, "fir-entry");
    const swatch = child(entry, "fir-swatch", GLYPHS[marker] ?? "");
    swatch.style.color = palette[color];
    if (filled) {
      swatch.style.background = translucent(palette[color], 1.4 * shade);
    } else if (dash) {
      const pattern = dash === "solid" ? "none" : DASHES[dash];
      swatch.innerHTML = `<svg width="24" height="12"><path d="M0 6H24" stroke="currentColor"
        stroke-width="2" stroke-dasharray="${pattern}"/></svg>`;
    }
    entry.append(label);
  }
}

function themeOf(element, frame) {
  const style = getComputedStyle(element);
  const dark = document.body.dataset.jpThemeLight === "false";
  const lighter = dark ? { ink: "#e8e8e8", blue: "#3d9fe0", sky: "#a5dcfa" } : {};
  return { palette: { ...frame.palette, ...lighter }, shade: frame.shade, font: style.fontFamily };
}

function setCardCount(grid, count) {
  while (grid.children.length > count) {
    window.Plotly.purge(grid.lastChild.lastChild);
    grid.lastChild.remove();
  }
  while (grid.children.length < count) {
    const card = child(grid, "fir-card");
    ["fir-title", "fir-legend", "fir-chart"].forEach((name) => child(card, name));
  }
}

const onSlide = (root) => root.closest(".jp-Deck .fir-explorer");

// A slide cannot be scrolled in comfort, so there the charts give way to the controls.
function heightThatFits(root, charts, wanted) {
  const explorer = onSlide(root);
  if (!explorer) return wanted;
  const rows = new Map(charts.map((chart) => [chart.parentNode.offsetTop, chart.offsetHeight]));
  const rest = [...rows.values()].reduce((left, row) => left - row, explorer.offsetHeight);
  return Math.max(120, Math.min(wanted, Math.floor((innerHeight - rest - 24) / rows.size)));
}

async function paint(root, frame) {
  const [readout, grid] = root.children;
  const theme = themeOf(root, frame);
  // A refusal empties the figure but keeps its room, so that the controls do not jump.
  grid.style.minHeight = frame.refused ? `${grid.offsetHeight}px` : "";
  root.classList.toggle("fir-refused", frame.refused);
  readout.textContent = frame.readout;
  setCardCount(grid, frame.panels.length);
  frame.panels.forEach((panel, index) => {
    const card = grid.children[index];
    card.classList.toggle("fir-wide", panel.wide);
    card.children[0].textContent = panel.title;
    fillLegend(card.children[1], panel.legend, theme);
  });
  const charts = Array.from(grid.children, (card) => card.lastChild);
  const widths = charts.map((chart) => chart.clientWidth || 400);
  const stacked = frame.panels.length > 2 || frame.panels[1]?.wide;
  const height = heightThatFits(root, charts, stacked ? 200 : 270);
  await Promise.all(
    frame.panels.map((panel, index) => {
      const layout = layoutOf(panel, theme, widths[index], height);
      return window.Plotly.react(charts[index], tracesOf(panel, theme), layout, CONFIG);
    }),
  );
  root.dataset.frames = Number(root.dataset.frames ?? 0) + 1;
}

async function render({ model, el }) {
  await plotlyLoaded();
  const root = child(el, "fir-figure tex2jax_ignore mathjax_ignore");
  child(root, "fir-readout").setAttribute("role", "status");
  const grid = child(root, "fir-grid");

  // Frames that arrive while one is waiting replace it: the last one wins.
  let waiting = false;
  let painted = Promise.resolve();
  const repaint = () => {
    if (waiting) return;
    waiting = true;
    painted = painted
      .then(() => {
        waiting = false;
        return paint(root, model.get("frame"));
      })
      .catch(console.error);
  };
  const showBusy = () => root.classList.toggle("fir-busy", model.get("busy"));

  let width = 0;
  let watched;
  const resizes = new ResizeObserver(() => {
    const explorer = onSlide(root);
    // It grows when a button or a player appears under the charts.
    if (explorer && explorer !== watched) resizes.observe((watched = explorer));
    if (root.clientWidth && (root.clientWidth !== width || explorer?.offsetHeight > innerHeight)) {
      width = root.clientWidth;
      repaint();
    }
  });
  const themes = new MutationObserver(repaint);
  resizes.observe(root);
  themes.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
  model.on("change:frame", repaint);
  model.on("change:busy", showBusy);
  return () => {
    resizes.disconnect();
    themes.disconnect();
    setCardCount(grid, 0);
  };
}

export default { render };
