// The ECG paper: a lane for each lead in view, with its error below it.

const PIXELS_PER_MM = 5;
const BOX = 5 * PIXELS_PER_MM; // A large square.
const MARGIN = 2 * BOX; // Holds the calibration pulse.
const STANDARD_SPEED = 25; // mm/s
const STANDARD_GAIN = 10; // mm/mV

const view = {
  lead: leads[0],
  allLeads: false,
  apart: false,
  start: 0, // In seconds.
  speed: STANDARD_SPEED,
  gain: STANDARD_GAIN, // Null fits each signal to its lane.
  marked: null, // One of the lead's worst.
  calipers: null, // The two points of a measurement, each {seconds, y}.
  centres: new Map(), // The value in the middle of each lead's lane.
  lanes: [], // As last drawn.
};

const pixelsPerSecond = (speed = view.speed) => speed * PIXELS_PER_MM;
const secondsInView = (speed) => (byId("paper").clientWidth - MARGIN) / pixelsPerSecond(speed);
const xOfTime = (seconds) => MARGIN + (seconds - view.start) * pixelsPerSecond();
const timeOfX = (x) => view.start + (x - MARGIN) / pixelsPerSecond();

function layOutLanes() {
  const [traceBoxes, errorBoxes] = view.allLeads ? [view.apart ? 10 : 6, 2] : [12, 4];
  return (view.allLeads ? leads : [view.lead]).map((lead, row) => {
    const [top, height] = [row * (traceBoxes + errorBoxes) * BOX, traceBoxes * BOX];
    const end = view.start + secondsInView();
    const samples = samplesOf(lead, view.start * lead.rate, end * lead.rate + 1);
    const lane = { lead, samples, top, height, errorTop: top + height, errorHeight: errorBoxes * BOX };
    return Object.assign(lane, scaleOf(lane));
  });
}

// The trace keeps its place while the paper is dragged, unless it would leave its lane.
function scaleOf({ lead, samples, height }) {
  const room = (view.apart ? height / 2 : height) - BOX / 2;
  const [low, high] = rangeOf(samples.original, samples.restored);
  const span = Math.max(high - low, 1) / Math.abs(lead.perUnit);
  const fixed = lead.takesGain && view.gain;
  const unitsPerBox = fixed ? 5 / view.gain : roundUpNicely((span * BOX) / room);
  const pixelsPerStep = BOX / unitsPerBox / lead.perUnit;
  if (low <= high) {
    const middle = (low + high) / 2;
    const play = Math.max(room / Math.abs(pixelsPerStep) - (high - low), 0) / 2;
    view.centres.set(lead, clamp(view.centres.get(lead) ?? middle, middle - play, middle + play));
  }
  return { unitsPerBox, pixelsPerStep, centre: view.centres.get(lead) };
}

function drawGrid(context, width, height) {
  context.fillStyle = colour("paper");
  context.fillRect(0, 0, width, height);
  // The bold lines fall on round times of the whole recording.
  const shift = Math.round(((summary.offset + view.start) * pixelsPerSecond()) % BOX);
  for (const [ink, step] of [["grid-fine", PIXELS_PER_MM], ["grid-bold", BOX]]) {
    context.fillStyle = colour(ink);
    for (let x = -shift; x < width; x += step) context.fillRect(x, 0, 1, height);
    for (let y = 0; y < height; y += step) context.fillRect(0, y, width, 1);
  }
}

function shade(context, lane, first, end, fill, text) {
  const [left, right] = [first, end].map((sample) => xOfTime(sample / lane.lead.rate));
  context.fillStyle = fill;
  context.fillRect(left, lane.top, Math.max(right - left, 1), lane.height + lane.errorHeight);
  if (text && right - Math.max(left, MARGIN) > 2 * BOX) label(context, text, Math.max(left, MARGIN) + 5, lane.top + 34);
}

function shadeGaps(context, lane) {
  const { first, original, restored, absent } = lane.samples;
  const reason = document.readyState === "loading" ? "loading…" : "not in this page";
  for (const [from, to] of absent) shade(context, lane, from, to, "#f5f4f2d0", reason);
  if (absent.length) return;
  for (let i = 0; i < original.length; i++) {
    const from = i;
    while (i < original.length && Number.isNaN(original[i] + restored[i])) i++;
    if (i > from) shade(context, lane, first + from, first + i, "#8893a530", "invalid");
  }
}

function traceStyle({ lead, samples }) {
  return { left: xOfTime(samples.first / lead.rate), spacing: pixelsPerSecond() / lead.rate };
}

// Where the middles of the original and of the restored trace lie.
const traceLevels = ({ top, height }) => (view.apart ? [1 / 4, 3 / 4] : [1 / 2, 1 / 2]).map((share) => top + share * height);

function drawTraces(context, lane) {
  const { samples, centre, pixelsPerStep } = lane;
  const [upper, lower] = traceLevels(lane).map((level) => (value) => level - (value - centre) * pixelsPerStep);
  // Overlaid, the original is the wider line, so it shows wherever the two part.
  const width = view.apart ? 1.1 : 1.7;
  strokeTrace(context, samples.original, { ...traceStyle(lane), toY: upper, ink: "original", width });
  strokeTrace(context, samples.restored, { ...traceStyle(lane), toY: lower, ink: "restored", width: 1.1 });
}

function drawError(context, lane) {
  const { lead, samples, errorTop, errorHeight } = lane;
  const errors = samples.restored.map((value, i) => value - samples.original[i]);
  const steps = Math.abs(lead.perUnit);
  const [low, high] = rangeOf(errors);
  // One scale suits most of the recording; it gives way only to an error that would not fit.
  const usual = Math.min(5 * lead.rms_error, lead.max_error) || 1;
  const limit = roundUpNicely(Math.max(usual, -low, high) / steps) * steps;
  const middle = errorTop + errorHeight / 2;
  const toY = (error) => middle - ((error * Math.sign(lead.perUnit)) / limit) * (errorHeight / 2);
  context.fillStyle = "#ffffffb0";
  context.fillRect(0, errorTop + 1, context.canvas.clientWidth, errorHeight - 1);
  strokeTrace(context, errors, { ...traceStyle(lane), toY, ink: "error", width: 0.9 });
  const magnified = errorHeight / 2 / limit / Math.abs(lane.pixelsPerStep);
  label(context, `error ×${+magnified.toPrecision(2)}, to ±${formatAmount(lead, limit)}`, 6, errorTop + 14, { ink: "error", backed: true });
}

// A pulse of 1 mV, or of two large squares for a signal that is fitted to its lane.
function drawCalibration(context, lane) {
  const { lead, unitsPerBox } = lane;
  const units = lead.takesGain && view.gain ? 1 : 2 * unitsPerBox;
  const height = (units / unitsPerBox) * BOX;
  const base = traceLevels(lane)[0] + height / 2;
  const [left, right] = [MARGIN / 2 - BOX / 2, MARGIN / 2 + BOX / 2];
  const corners = [[4, 0], [left, 0], [left, height], [right, height], [right, 0], [MARGIN - 4, 0]];
  strokePoints(context, corners.map(([x, rise]) => [x, base - rise]), "original", 1.2);
  label(context, `${+units.toPrecision(3)} ${lead.unit}`, 6, base + 14);
  label(context, lead.name, 6, lane.top + 17, { ink: "ink", bold: true });
}

function drawLane(context, lane, width) {
  const marked = lane.lead === view.lead && view.marked;
  context.save();
  context.beginPath();
  context.rect(0, lane.top, width, lane.height + lane.errorHeight);
  context.clip();
  drawError(context, lane);
  shadeGaps(context, lane);
  if (marked) shade(context, lane, marked.first, marked.end, colour("marked"));
  drawTraces(context, lane);
  drawCalibration(context, lane);
  context.restore();
}

function drawTimes(context, lane) {
  const step = clockStep((4 * BOX) / pixelsPerSecond());
  const decimals = Math.max(-Math.floor(Math.log10(step)), 0);
  const first = Math.ceil((summary.offset + view.start) / step) * step - summary.offset;
  for (let time = first; time < view.start + secondsInView(); time += step) {
    const x = Math.round(xOfTime(time)) + 0.5;
    strokePoints(context, [[x, lane.errorTop - 7], [x, lane.errorTop]], "faint");
    label(context, formatPlace(lane.lead, time, decimals), x + 4, lane.errorTop - 4);
  }
}

const laneAt = (y) => view.lanes.findLast((lane) => lane.top <= y) ?? view.lanes[0];

function describeCalipers([from, to]) {
  const { lead, pixelsPerStep } = laneAt(from.y);
  const seconds = Math.abs(to.seconds - from.seconds);
  const rise = formatAmount(lead, (from.y - to.y) / Math.abs(pixelsPerStep));
  if (!lead.timed) return `${counted(Math.round(seconds * lead.rate), "sample")} · ${rise}`;
  const couldBeBeat = seconds >= 0.2 && seconds <= 3;
  return `${Math.round(1000 * seconds)} ms${couldBeBeat ? ` · ${Math.round(60 / seconds)}/min` : ""} · ${rise}`;
}

function drawCalipers(context, [from, to]) {
  const [left, right] = [xOfTime(from.seconds), xOfTime(to.seconds)];
  for (const x of [left, right]) strokePoints(context, [[x, from.y - BOX], [x, from.y + BOX]], "rhythm");
  strokePoints(context, [[left, from.y], [right, from.y], [right, to.y]], "rhythm", 1.5);
  const style = { ink: "rhythm", align: "center", bold: true };
  label(context, describeCalipers([from, to]), (left + right) / 2, from.y - BOX - 6, style);
}

function drawPaper() {
  const canvas = byId("paper");
  view.lanes = layOutLanes();
  const last = view.lanes.at(-1);
  const [width, height] = [canvas.clientWidth, last.errorTop + last.errorHeight + 1];
  const context = freshContext(canvas, height);
  drawGrid(context, width, height);
  for (const lane of view.lanes) drawLane(context, lane, width);
  for (const lane of new Set([view.lanes[0], last])) drawTimes(context, lane);
  if (view.calipers) drawCalipers(context, view.calipers);
}
