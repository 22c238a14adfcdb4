// Numbers as text, elements and canvases. Users' text only ever becomes a text node.

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const byId = (id) => document.getElementById(id);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function formatFigure(value) {
  if (!Number.isFinite(value)) return "–";
  const text = Math.abs(value) >= 100 || value === 0 ? value.toFixed(0) : value.toPrecision(3);
  return text.replace(/^-/, "−");
}

const formatPercent = (value) => (Number.isFinite(value) ? `${formatFigure(value)}%` : "–");

function formatSize(bytes) {
  const power = clamp(Math.floor(Math.log10(bytes) / 3), 0, 4);
  return power ? `${formatFigure(bytes / 1000 ** power)} ${" kMGT"[power]}B` : counted(Math.round(bytes), "byte");
}

function formatClock(seconds, decimals = 0) {
  const [whole, part] = Math.max(seconds, 0).toFixed(decimals).split(".");
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const two = (number) => String(number).padStart(2, "0");
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(whole % 60)}${part ? `.${part}` : ""}`;
}

// A place in the recording: a time, or without a rate a sample's number.
function formatPlace(lead, seconds, decimals) {
  if (!lead.timed) return Math.round(seconds * lead.rate).toLocaleString("en");
  return formatClock(summary.offset + seconds, decimals);
}

// The reverse; NaN for text that is no place.
function parsePlace(lead, text) {
  if (!lead.timed) return Number(text.replaceAll(",", "")) / lead.rate;
  return text.split(":").reduce((sum, field) => sum * 60 + Number(field), 0) - summary.offset;
}

// A difference of `steps`, which keeps its sign.
function formatAmount(lead, steps) {
  if (!Number.isFinite(steps)) return "–";
  const value = steps / Math.abs(lead.perUnit);
  const small = lead.inVolts && Math.abs(value) < 1;
  return small ? `${formatFigure(1000 * value)} µV` : `${formatFigure(value)} ${lead.unit}`;
}

// The least of 1, 2, 5, 10, 20, ... that reaches `value`.
function roundUpNicely(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= value * (1 - 1e-9));
}

// The least step of a clock that reaches `seconds`.
function clockStep(seconds) {
  const steps = [10, 20, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200, 10800, 21600, 43200, 86400];
  if (seconds <= 5) return roundUpNicely(seconds);
  return steps.find((step) => step >= seconds) ?? 86400 * roundUpNicely(seconds / 86400);
}

// The lowest and the highest value, NaN left out; [Infinity, -Infinity] if there is none.
function rangeOf(...arrays) {
  let [low, high] = [Infinity, -Infinity];
  for (const values of arrays) {
    for (let i = 0; i < values.length; i++) {
      if (values[i] < low) low = values[i];
      if (values[i] > high) high = values[i];
    }
  }
  return [low, high];
}

const rootStyle = getComputedStyle(document.documentElement);
const colour = (name) => rootStyle.getPropertyValue(`--${name}`);

// Clears a canvas and returns its context, in CSS pixels and as sharp as the screen.
function freshContext(canvas, height) {
  canvas.style.height = `${height}px`;
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  context.lineJoin = "round";
  return context;
}

// Writes with a light outline, so that it can be read over a grid; `backed`, over a dense trace.
function label(context, text, x, y, { ink = "faint", align = "left", bold = false, backed = false } = {}) {
  context.font = `${bold ? "600 13px" : "11px"} system-ui, sans-serif`;
  context.fillStyle = "#fffe";
  if (backed) context.fillRect(x - 3, y - 11, context.measureText(text).width + 6, 15);
  Object.assign(context, { textAlign: align, lineWidth: 3, strokeStyle: "#fffc", fillStyle: colour(ink) });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

function strokePoints(context, points, ink, width = 1) {
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  Object.assign(context, { strokeStyle: colour(ink), lineWidth: width });
  context.stroke();
}

// Draws values from `left` on, `spacing` apart, broken at each NaN. Where many share a pixel, their
// extremes are drawn, so that no spike is lost.
function strokeTrace(context, values, { left, spacing, toY, ink, width = 1 }) {
  const stride = spacing < 0.25 ? Math.ceil(0.5 / spacing) : 1;
  context.beginPath();
  for (let i = 0, joined = false; i < values.length; i += stride) {
    const [low, high] = stride > 1 ? rangeOf(values.subarray(i, i + stride)) : [values[i], values[i]];
    const valid = low <= high;
    if (valid) context[joined ? "lineTo" : "moveTo"](left + i * spacing, toY(low));
    if (high > low) context.lineTo(left + i * spacing, toY(high));
    joined = valid;
  }
  Object.assign(context, { strokeStyle: colour(ink), lineWidth: width });
  context.stroke();
}
