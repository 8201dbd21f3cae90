"use strict";

// Okabe and Ito's palette, which people with colour blindness can tell apart.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f7f7f", "#882255"];
const PREVIOUS = "#999999";
const CHOICES = { target: "Target", age: "Age group", location: "Location" };

function unpack(id) {
  const bytes = Uint8Array.from(atob(document.getElementById(id).textContent), (c) => c.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

function element(parent, tag, text = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

// Plotly reads a little HTML in its labels.
function literal(text) {
  return typeof text === "string" ? text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;") : text;
}

function band(x, low, high, colour, opacity) {
  const edge = { x, mode: "lines", line: { width: 0 }, hoverinfo: "skip" };
  return [{ ...edge, y: low }, { ...edge, y: high, fill: "tonexty", fillcolor: colour + opacity }];
}

function whisker(x, middle, low, high, color, thickness) {
  const distance = (ends, sign) => ends.map((end, i) => (end === null ? 0 : sign * (end - middle[i])));
  const error_y = { array: distance(high, 1), arrayminus: distance(low, -1), color, thickness, width: 0 };
  return { x, y: middle, error_y, mode: "markers", marker: { color, size: 1 }, hoverinfo: "skip" };
}

function traces(chart, series, color) {
  const name = literal(series.label);
  const x = chart.kind === "interval" ? [name] : series.x.map(literal);
  if (chart.kind === "pmf") return [{ type: "bar", name, x, y: series.y[0], marker: { color } }];
  if (chart.kind === "cdf") return [{ name, x, y: series.y[0], mode: "lines", line: { color, shape: "hv" } }];
  if (!series.y.length) return [];
  const [lowest, low, median, high, highest] = series.y;
  const spread = x.length === 1
    ? [whisker(x, median, lowest, highest, color + "55", 4), whisker(x, median, low, high, color + "88", 12)]
    : [...band(x, lowest, highest, color, "22"), ...band(x, low, high, color, "44")];
  const text = x.map((_, i) => (lowest[i] === null ? "" : `<br>95%: ${lowest[i]} to ${highest[i]}`));
  const mode = x.length > 8 ? "lines" : "lines+markers";
  const hovertemplate = "%{x}: %{y}%{text}<extra></extra>";
  return [...spread, { name, x, y: median, text, mode, line: { color }, hovertemplate }];
}

// Only the median and the 50% interval, so that an old wide interval does not set the scale of the chart.
function previousTraces({ x, y: [, low, median, high] }) {
  if (!median) return [];
  const line = { color: PREVIOUS, width: 1.5, dash: "dot" };
  const hovertemplate = "previous forecast<br>%{x}: %{y}<extra></extra>";
  const mode = x.length > 1 ? "lines" : "markers";
  return [...band(x, low, high, PREVIOUS, "22"), { name: "previous", x, y: median, mode, line, hovertemplate }];
}

function draw(plot, chart, colourOf) {
  const data = [
    ...chart.previous.flatMap(previousTraces),
    ...chart.series.flatMap((series) => traces(chart, series, colourOf(series.label))),
  ];
  if (chart.observed) {
    data.push({ ...chart.observed, name: "observed", mode: "markers", marker: { color: "#000", size: 5 } });
  }
  Plotly.newPlot(plot, data, {
    margin: { l: 44, r: 8, t: 6, b: 24 },
    font: { size: 10 },
    dragmode: false,
    showlegend: false,
    xaxis: { type: chart.kind === "band" ? "-" : "category", automargin: true, showgrid: false, nticks: chart.kind === "pmf" ? 8 : 5 },
    yaxis: { rangemode: "tozero", automargin: true },
  }, { displayModeBar: false, responsive: true });
}

function figureOf(chart) {
  const severities = Object.values(chart.findings);
  const tone = severities.includes("error") ? "error" : severities.length ? "warning" : "";
  const figure = element(document.getElementById("charts"), "figure", "", tone);
  const caption = element(figure, "figcaption");
  if (tone) element(caption, "span", Object.keys(chart.findings).join(", "), "tag");
  element(caption, "strong", chart.location);
  element(caption, "small", [chart.target, chart.age && `ages ${chart.age}`, chart.units].filter(Boolean).join(" · "));
  element(figure, "div", "", "plot");
  return figure;
}

function addChoices(charts, figures) {
  const chosen = {};
  const apply = () => {
    charts.forEach((chart, i) => {
      figures[i].hidden = Object.entries(chosen).some(([key, value]) => value && chart[key] !== value);
    });
    const shown = figures.filter((figure) => !figure.hidden).length;
    document.getElementById("status").textContent = charts.length ? `${shown} of ${charts.length} charts` : "Nothing in this file can be drawn.";
  };
  for (const [key, title] of Object.entries(CHOICES)) {
    const values = [...new Set(charts.map((chart) => chart[key]))].filter(Boolean);
    if (!values.length) continue;
    const select = element(element(document.getElementById("choices"), "label", title), "select");
    select.name = key;
    select.append(new Option("All", ""), ...values.sort((a, b) => a.localeCompare(b, "en", { numeric: true })).map((v) => new Option(v, v)));
    select.onchange = () => {
      chosen[key] = select.value;
      apply();
    };
  }
  apply();
}

async function main() {
  element(document.head, "script", await unpack("library"));
  const charts = JSON.parse(await unpack("data"));
  const labelsOf = (isBars) => charts.filter((c) => (c.kind === "pmf") === isBars).flatMap((c) => c.series.map((s) => s.label));
  const [bars, lines] = [true, false].map((isBars) => [...new Set(labelsOf(isBars))].sort());
  const figures = charts.map(figureOf);
  addChoices(charts, figures);
  for (const [labels, title] of [[lines, "Lines: "], [bars, "Bars: "]]) {
    const legend = element(document.getElementById("choices"), "span", labels.some(Boolean) ? title : "", "legend");
    labels.forEach((label, i) => {
      if (label) element(legend, "span", label).style.borderColor = COLOURS[i % COLOURS.length];
    });
  }
  if (charts.some((chart) => chart.previous.length)) {
    const legend = element(document.getElementById("choices"), "span", "", "legend");
    element(legend, "span", "previous forecast").style.borderColor = PREVIOUS;
  }

  // There may be thousands of charts, so only those near the window are drawn.
  const chartOf = new Map(figures.map((figure, i) => [figure.lastChild, charts[i]]));
  const watcher = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      const chart = chartOf.get(target);
      const labels = chart.kind === "pmf" ? bars : lines;
      if (isIntersecting) draw(target, chart, (label) => COLOURS[labels.indexOf(label) % COLOURS.length]);
      else if (target.data) Plotly.purge(target);
    }
  }, { rootMargin: "400px" });
  chartOf.forEach((_, plot) => watcher.observe(plot));
}

main();
