// What the user does, and the first drawing.

const SPEEDS = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 12.5, 25, 50, 100, 200, 500, 1000, 2500]; // mm/s
const GAINS = [2.5, 5, 10, 20, 40]; // mm/mV
const MOST_SAMPLES_IN_VIEW = 400000;
const MOST_LEAD_BUTTONS = 16;
const WHEEL_PER_STEP = 60;
const CHECK_WHILE_LOADING_MS = 100;

let measuring = false;
let bookKey = null; // Stands for the code book that is shown.

const press = (button, pressed) => button.setAttribute("aria-pressed", pressed);
const middleTime = () => view.start + Math.min(secondsInView(), duration) / 2;

function showState() {
  const { lead } = view;
  const end = Math.min(view.start + secondsInView(), duration);
  byId("window").textContent = `${formatPlace(lead, view.start, 1)} to ${formatPlace(lead, end, 1)}`;
  byId("speed").textContent = lead.timed ? `${view.speed} mm/s` : `×${view.speed / STANDARD_SPEED}`;
  byId("gain").hidden = !view.lanes.some((lane) => lane.lead.takesGain);
  byId("paper").classList.toggle("measuring", measuring);
  press(byId("calipers"), measuring);
  press(byId("overlaid"), !view.apart);
  press(byId("apart"), view.apart);
  byId("leads").querySelectorAll("button").forEach((button, index) => press(button, index === (view.allLeads ? leads.length : lead.index)));
  byId("leads").querySelectorAll("select").forEach((select) => (select.selectedIndex = lead.index));
  byId("worst").querySelectorAll("button").forEach((button, rank) => button.setAttribute("aria-current", lead.worst[rank] === view.marked));
}

function draw() {
  view.start = clamp(view.start, 0, Math.max(duration - secondsInView(), 0));
  drawPaper();
  drawStrip();
  showState();
  const shapes = shapesAt(middleTime());
  const key = [view.lead.index, view.allLeads, shapes[0]?.from, innerWidth].join();
  if (key !== bookKey) showBook(shapes);
  bookKey = key;
}

function drawAll() {
  draw();
  drawWorst(view.lead);
}

function change(changes) {
  Object.assign(view, changes);
  draw();
}

function goTo(seconds) {
  view.centres.clear();
  change({ start: seconds - secondsInView() / 2 });
}

function mark(stretch) {
  view.marked = stretch;
  goTo(stretch.at / view.lead.rate);
}

function markNext(step) {
  const buttons = byId("worst").querySelectorAll("button");
  const button = buttons[clamp(view.lead.worst.indexOf(view.marked) + step, 0, buttons.length - 1)];
  button?.click();
  button?.scrollIntoView({ block: "nearest" });
}

// From the speed that fits the whole recording, or all that can be drawn quickly, up to the one
// that sets single samples well apart.
function allowedSpeeds() {
  const rates = (view.allLeads ? leads : [view.lead]).map((lead) => lead.rate);
  const total = rates.reduce((sum, rate) => sum + rate);
  const fits = (speed) => secondsInView(speed) * total <= MOST_SAMPLES_IN_VIEW && secondsInView(speed) < 2.5 * duration;
  const resolves = (speed) => pixelsPerSecond(speed) / Math.max(...rates) < 15;
  return SPEEDS.filter((speed) => speed === STANDARD_SPEED || (speed < STANDARD_SPEED ? fits(speed) : resolves(speed)));
}

// Keeps the time at `anchor` where it is on the paper.
function setSpeed(speed, anchor = middleTime()) {
  change({ speed, start: anchor - ((anchor - view.start) * view.speed) / speed });
}

function zoom(steps, anchor) {
  const speeds = allowedSpeeds();
  setSpeed(speeds[clamp(speeds.indexOf(view.speed) + steps, 0, speeds.length - 1)], anchor);
}

function chooseLead(lead, allLeads = false) {
  Object.assign(view, { lead, allLeads, marked: allLeads ? view.marked : null, calipers: null });
  if (!allowedSpeeds().includes(view.speed)) view.speed = STANDARD_SPEED;
  showFigures(lead);
  showWorst(lead);
  showSignals(lead);
  showGrades(lead);
  drawAll();
}

function showReadout({ offsetX, offsetY }) {
  const { lead, samples } = laneAt(offsetY);
  const index = Math.round(timeOfX(offsetX) * lead.rate);
  const [original, restored] = [samples.original, samples.restored].map((values) => values[index - samples.first]);
  const physical = (value) => `${formatFigure((value - lead.baseline) / lead.perUnit)} ${lead.unit}`;
  const error = formatAmount(lead, (restored - original) * Math.sign(lead.perUnit));
  const text = `${formatPlace(lead, index / lead.rate, 3)}: ${physical(original)}, restored ${physical(restored)}, error ${error}`;
  byId("readout").textContent = Number.isFinite(original) ? text : "";
}

// `begin` is told of the press, and returns what to do at each move until the release.
function onDrag(canvas, begin) {
  canvas.onpointerdown = (down) => {
    const move = begin(down);
    canvas.setPointerCapture(down.pointerId);
    canvas.addEventListener("pointermove", move);
    canvas.onlostpointercapture = () => canvas.removeEventListener("pointermove", move);
    move(down);
  };
}

function listenToPaper(paper) {
  const pointOf = (event) => ({ seconds: timeOfX(event.offsetX), y: event.offsetY });
  onDrag(paper, (down) => {
    const held = pointOf(down);
    if (measuring || down.shiftKey) return (event) => change({ calipers: [held, pointOf(event)] });
    return (event) => change({ start: view.start + held.seconds - timeOfX(event.offsetX) });
  });
  paper.onpointermove = showReadout;
  paper.onpointerleave = () => (byId("readout").textContent = "");

  let turned = 0;
  const onWheel = (event) => {
    const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    // All the leads are taller than a screen, so there the wheel is left to scroll the page.
    if (view.allLeads && !sideways && !event.ctrlKey) return;
    event.preventDefault();
    if (sideways) return change({ start: view.start + (event.deltaX || event.deltaY) / pixelsPerSecond() });
    turned += event.deltaY;
    if (Math.abs(turned) < WHEEL_PER_STEP) return;
    zoom(-Math.sign(turned), timeOfX(event.offsetX));
    turned = 0;
  };
  paper.addEventListener("wheel", onWheel, { passive: false });
}

function onKey(event) {
  const pan = (screens) => change({ start: view.start + screens * secondsInView() });
  const actions = {
    ArrowLeft: () => pan(event.shiftKey ? -1 : -0.2),
    ArrowRight: () => pan(event.shiftKey ? 1 : 0.2),
    "+": () => zoom(1),
    "=": () => zoom(1),
    "-": () => zoom(-1),
    n: () => markNext(1),
    p: () => markNext(-1),
    Escape: () => change({ calipers: null, marked: null }),
  };
  const action = actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, select")) return;
  event.preventDefault();
  action();
}

function leadChoosers() {
  if (leads.length > MOST_LEAD_BUTTONS) {
    const onchange = (event) => chooseLead(leads[event.target.selectedIndex]);
    return [element("select", { onchange, ariaLabel: "Lead" }, ...leads.map((lead) => element("option", {}, lead.name)))];
  }
  const buttons = leads.map((lead) => element("button", { onclick: () => chooseLead(lead) }, lead.name));
  const all = element("button", { onclick: () => chooseLead(view.lead, true) }, "All");
  return leads.length > 1 ? [...buttons, all] : buttons;
}

function setUpTools() {
  byId("leads").append(...leadChoosers());
  const gainOption = (value) => element("option", { value, selected: value === STANDARD_GAIN }, `${value} mm/mV`);
  byId("gain").append(...GAINS.map(gainOption), element("option", { value: "" }, "fit"));
  byId("gain").onchange = (event) => change({ gain: Number(event.target.value) || null });
  byId("overlaid").onclick = () => change({ apart: false });
  byId("apart").onclick = () => change({ apart: true });
  byId("zoom-in").onclick = () => zoom(1);
  byId("zoom-out").onclick = () => zoom(-1);
  byId("speed").onclick = () => setSpeed(STANDARD_SPEED);
  byId("calipers").onclick = () => {
    measuring = !measuring;
    change({ calipers: null });
  };
  byId("go-to").onchange = ({ target }) => {
    const seconds = parsePlace(view.lead, target.value);
    target.setCustomValidity(Number.isFinite(seconds) ? "" : "Type a time, such as 1:30.");
    if (target.value && target.reportValidity()) goTo(seconds);
  };
}

function missedChunksCame() {
  return view.lanes.some(({ lead, samples }) => samples.absent.some(([first]) => chunkOf(lead, Math.floor(first / summary.chunk_samples))));
}

function start() {
  showHeading();
  showBytes();
  setUpTools();
  listenToPaper(byId("paper"));
  onDrag(byId("strip"), () => (event) => goTo((event.offsetX / byId("strip").clientWidth) * duration));
  addEventListener("keydown", onKey);
  addEventListener("resize", drawAll);
  if (summary.chunk_stride > 1)
    byId("excerpts").textContent = `The figures cover everything, but to stay small this page holds only the worst beats and one stretch in ${summary.chunk_stride}; --from and --to give any part in full.`;
  chooseLead(leads[0]);

  // The samples follow this script in the page. Drawing holds up their loading, so it waits for a
  // chunk that it has missed.
  const timer = setInterval(() => missedChunksCame() && draw(), CHECK_WHILE_LOADING_MS);
  addEventListener("DOMContentLoaded", () => {
    clearInterval(timer);
    drawAll();
  });
}

start();
