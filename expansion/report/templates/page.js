const figures = JSON.parse(document.getElementById("figures").textContent);
const charts = [...document.querySelectorAll(".chart")];

// Plotly's own legend takes its room from the plot, of which little is then left on a phone.
function addLegend(chart) {
  const { data, layout } = figures[chart.id];
  if (!layout.showlegend) return;
  const legend = chart.parentElement.querySelector(".legend");
  data.forEach((trace, index) => {
    if (trace.showlegend === false) return;
    const group = data.flatMap((other, at) =>
      at === index || (trace.legendgroup && other.legendgroup === trace.legendgroup) ? [at] : []);
    const button = document.createElement("button");
    button.append(swatch(trace), unescaped(trace.name));
    button.ariaPressed = true;
    button.onclick = () => {
      const visible = button.ariaPressed === "false";
      button.ariaPressed = visible;
      Plotly.restyle(chart, { visible }, group);
    };
    legend.append(button);
  });
}

function unescaped(label) {
  const characters = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&#37;": "%", "&#36;": "$" };
  return label.replace(/&[^;]+;/g, (entity) => characters[entity] ?? entity);
}

function swatch({ type, mode = "", marker = {}, line = {}, stackgroup, fillpattern }) {
  const mark = document.createElement("i");
  mark.style.color = mode.startsWith("lines") ? line.color : marker.color;
  if (type === "bar" || stackgroup) {
    mark.dataset.pattern = (fillpattern ?? marker.pattern)?.shape ?? "";
    return mark;
  }
  if (mode.includes("lines")) mark.dataset.dash = line.dash ?? "solid";
  if (mode.includes("markers")) mark.dataset.symbol = [marker.symbol].flat()[0].replace("-open", "");
  if (marker.color === "#fff") Object.assign(mark, { style: "" }).dataset.symbol = "hollow";
  return mark;
}

function draw(chart) {
  const size = { width: chart.clientWidth, height: chart.clientHeight };
  if (!size.width) return;
  if (chart.layout) {
    const isSame = chart.layout.width === size.width && chart.layout.height === size.height;
    return isSame || Plotly.relayout(chart, size);
  }
  const { data, layout } = structuredClone(figures[chart.id]);
  const margin = layout.margin ?? { l: 64, r: 20, t: 10, b: 50 };
  const save = () => Plotly.downloadImage(
    { data: chart.data, layout: { ...layout, template: chart.layout.template, margin: {} } },
    { format: "png", filename: chart.id, width: 1000, height: layout.height + 160, scale: 2 },
  );
  if (size.width < 420 && layout.yaxis.ticktext && layout.xaxis.title.text.length > 24) {
    // Names on the left leave the title less than the whole width.
    layout.xaxis.title.text = layout.xaxis.title.text.replace(/^(.{12,}) \(/, "$1<br>(");
  }
  return Plotly.newPlot(chart, data, { ...layout, ...size, margin, showlegend: false }, {
    displaylogo: false,
    modeBarButtons: [[{ name: "Save as a picture", icon: Plotly.Icons.camera, click: save }, "resetScale2d"]],
  });
}

async function drawAll() {
  for (const chart of charts) {
    await Promise.resolve(chart).then(draw).catch(console.error);
    await new Promise((resume) => setTimeout(resume));
  }
  document.body.dataset.drawn = "true";
}

charts.forEach(addLegend);
// The text and the tables are there to read before any chart is drawn.
let drawing = new Promise((start) => addEventListener("load", () => setTimeout(start))).then(drawAll);
addEventListener("resize", () => { drawing = drawing.then(drawAll); });
matchMedia("print").addEventListener("change", () => charts.forEach(draw));
