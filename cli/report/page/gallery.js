// The small drawings: the worst beats, and the shapes of the code book.

// Draws each of `traces` across `width`, with `span` values filling the height.
function drawSmall(context, traces, { width, height, span, upright }) {
  const PADDING = 3;
  const [low, high] = rangeOf(...traces.map((trace) => trace.values));
  const scale = ((upright ? 1 : -1) * (height - 2 * PADDING)) / (span ?? (high - low || 1));
  const toY = (value) => height / 2 - (value - (low + high) / 2) * scale;
  for (const { values, ...style } of traces)
    strokeTrace(context, values, { left: 0, spacing: width / values.length, toY, ...style });
}

function drawWorst(lead) {
  const HEIGHT = 46;
  const [FEWEST_SAMPLES, MOST_SAMPLES] = [60, 20000]; // About the middle of the stretch.
  byId("worst").querySelectorAll("canvas").forEach((canvas, rank) => {
    const { first, end } = lead.worst[rank];
    const count = clamp(end - first, FEWEST_SAMPLES, MOST_SAMPLES);
    const samples = samplesOf(lead, (first + end - count) / 2, (first + end + count) / 2);
    const traces = [
      { values: samples.original, ink: "original", width: 1.3 },
      { values: samples.restored, ink: "restored", width: 0.9 },
    ];
    drawSmall(freshContext(canvas, HEIGHT), traces, { width: canvas.clientWidth, height: HEIGHT, upright: lead.perUnit > 0 });
  });
}

function showWorst(lead) {
  const differs = lead.max_error > 0;
  const item = (beat) => {
    const figure = "prdn" in beat ? graded("prdn", beat.prdn) : [`${formatAmount(lead, beat.rms_error)} RMS`];
    const place = `${formatPlace(lead, beat.at / lead.rate, 1)} · up to ${formatAmount(lead, beat.max_error)}`;
    const text = element("span", {}, ...figure, element("span", { className: "note" }, place));
    return element("li", {}, element("button", { onclick: () => mark(beat) }, element("canvas"), text));
  };
  const title = lead.beat_count ? "Worst beats, by PRDN" : "Worst stretches";
  byId("worst-title").textContent = differs ? title : lead.sample_count ? "No sample differs" : "No valid samples";
  byId("worst").replaceChildren(...(differs ? lead.worst.map(item) : []));
  const at = lead.largest_error_at;
  Object.assign(byId("largest"), {
    hidden: !differs,
    textContent: `Largest error: ${formatAmount(lead, lead.max_error)} at ${formatPlace(lead, at / lead.rate, 1)}`,
    onclick: () => mark({ at, first: at - 2, end: at + 2 }),
  });
}

function drawDisc(context, poles, x, y, radius) {
  const circle = (centreX, centreY, size) => {
    context.beginPath();
    context.arc(centreX, centreY, size, 0, 2 * Math.PI);
  };
  strokePoints(context, [[x - radius, y], [x + radius, y]], "line");
  strokePoints(context, [[x, y - radius], [x, y + radius]], "line");
  circle(x, y, radius);
  context.strokeStyle = colour("faint");
  context.stroke();
  for (const [real, imaginary, multiplicity] of poles) {
    const [poleX, poleY] = [x + real * radius, y - imaginary * radius];
    label(context, multiplicity, poleX + (real > 0 ? -5 : 5), poleY + 4, { ink: "rhythm", align: real > 0 ? "right" : "left" });
    circle(poleX, poleY, 2.5);
    context.fill();
  }
}

// The shapes of the block that holds a time, the commonest first: those of the lead in view, and
// of the others too if they are in view or few.
function shapesAt(seconds) {
  const FEW = 12;
  const all = (summary.archive?.shapes ?? []).filter((shape) => shape.from <= seconds && seconds < shape.to);
  const shown = view.allLeads || all.length <= FEW ? all : all.filter((shape) => shape.lead === view.lead.index);
  return shown.sort((a, b) => a.lead - b.lead || b.beat_count - a.beat_count);
}

const ofSameLead = (shapes, shape) => shapes.filter((other) => other.lead === shape.lead);

// The shapes of one lead share a scale.
function drawBook(shapes) {
  const [HEIGHT, DISC_RADIUS] = [84, 33];
  const discRoom = shapes.some((shape) => shape.poles.length) ? 2 * DISC_RADIUS + 10 : 0;
  byId("book").querySelectorAll("canvas").forEach((canvas, index) => {
    const { lead, values, poles } = shapes[index];
    const [low, high] = rangeOf(...ofSameLead(shapes, shapes[index]).map((shape) => shape.values));
    const context = freshContext(canvas, HEIGHT);
    const trace = { values: Float64Array.from(values), ink: "restored", width: 1.4 };
    const frame = { width: canvas.clientWidth - discRoom, height: HEIGHT, span: high - low || 1, upright: leads[lead].perUnit > 0 };
    drawSmall(context, [trace], frame);
    label(context, leads[lead].name, 0, 12);
    if (poles.length) drawDisc(context, poles, canvas.clientWidth - DISC_RADIUS - 3, HEIGHT / 2, DISC_RADIUS);
  });
}

function showBook(shapes) {
  const card = (shape) => {
    const total = ofSameLead(shapes, shape).reduce((sum, other) => sum + other.beat_count, 0);
    const kind = shape.poles.length ? counted(shape.poles.length, "pole") : "wavelets";
    const note = element("span", { className: "note" }, `${formatPercent((100 * shape.beat_count) / total)} · ${kind}`);
    const caption = element("figcaption", {}, element("b", {}, counted(shape.beat_count, "beat")), note);
    return element("figure", {}, element("canvas"), caption);
  };
  const span = shapes.length && [shapes[0].from, shapes[0].to].map((time) => formatPlace(view.lead, time));
  byId("book-card").hidden = !summary.archive?.shapes.length;
  byId("book-note").textContent = span ? `${counted(shapes.length, "shape")}, for ${span.join(" to ")}` : "no shapes for what is in view";
  byId("book").replaceChildren(...shapes.map(card));
  drawBook(shapes);
}
