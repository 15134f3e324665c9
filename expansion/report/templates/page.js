"use strict";
const figures = JSON.parse(document.getElementById("figures").textContent);
const LEGEND_ON_TOP = {
  orientation: "h", tracegroupgap: 0, traceorder: "normal", maxheight: 2000, font: { size: 11 },
  xref: "container", x: 0, yref: "container", y: 1, yanchor: "top",
};

// A legend wraps to as many rows as it needs, and the chart grows by as much, so that the plot keeps its size.
async function draw(chart) {
  if (Number(chart.dataset.width) === chart.clientWidth) return;
  chart.dataset.width = chart.clientWidth;
  const { data, layout } = structuredClone(figures[chart.id]);
  const height = layout.height;
  const margin = { l: 8, r: 14, t: 8, b: layout.xaxis.rangeslider ? 110 : 8 };
  await Plotly.react(chart, data, { ...layout, width: chart.clientWidth, margin, legend: LEGEND_ON_TOP }, {
    displaylogo: false,
    modeBarButtons: [["toImage", "resetScale2d"]],
    toImageButtonOptions: { filename: chart.id, scale: 2 },
  });
  const legend = chart.querySelector(".legend .bg");
  if (legend) await Plotly.relayout(chart, { height: height + Number(legend.getAttribute("height")) });
}

// Cards in a row are equally tall.
function fillCard(chart) {
  const spare = chart.clientHeight - (chart.layout?.height ?? Infinity);
  const { height } = figures[chart.id].layout;
  if (spare > 4) return Plotly.relayout(chart, { height: Math.min(chart.clientHeight, Math.max(2 * height, chart.layout.height)) });
}

async function drawAll() {
  for (const chart of document.querySelectorAll(".chart")) {
    await draw(chart).catch(console.error);
    await new Promise((resume) => setTimeout(resume));
  }
  await Promise.all([...document.querySelectorAll(".chart")].map(fillCard));
  document.body.dataset.drawn = "true";
}

let drawing = drawAll();
addEventListener("resize", () => { drawing = drawing.then(drawAll); });
