// The strip under the paper: the error and the heart rate over the whole recording.

const STRIP = { errorHeight: 64, rhythmHeight: 38, axisHeight: 18, headroom: 16 };

function drawErrorBars(context, lead, toX) {
  const bottom = STRIP.errorHeight;
  const scale = (bottom - STRIP.headroom) / (lead.max_error || 1);
  const seconds = lead.stretch_samples / lead.rate;
  // Whole pixels, since bars that overlap in part would make stripes.
  const fillStretch = (index, height) => {
    const [left, right] = [index, index + 1].map((edge) => Math.round(toX(edge * seconds)));
    context.fillRect(left, bottom - height, Math.max(right - left, 1), height);
  };
  context.fillStyle = "#f3d5b8";
  lead.stretches.forEach(([, largest], index) => fillStretch(index, largest * scale));
  lead.stretches.forEach(([rms], index) => {
    context.fillStyle = rms === null ? "#d5d9e0" : colour("error");
    fillStretch(index, rms === null ? bottom : rms * scale);
  });
  label(context, `error over time: RMS, and the largest (up to ${formatAmount(lead, lead.max_error)})`, 10, 12, { ink: "error" });
}

function drawRhythm(context, lead, toX) {
  const points = lead.stretches.flatMap(([, , beatSamples], index) =>
    beatSamples ? [[((index + 0.5) * lead.stretch_samples) / lead.rate, (60 * lead.rate) / beatSamples]] : [],
  );
  const [slowest, fastest] = rangeOf(points.map(([, rate]) => rate));
  const LEAST_SPAN = 20; // Beats a minute, so that a steady rhythm looks steady.
  const scale = (STRIP.rhythmHeight - STRIP.headroom - 2) / Math.max(fastest - slowest, LEAST_SPAN);
  const bottom = STRIP.errorHeight + STRIP.rhythmHeight - 2;
  strokePoints(context, points.map(([time, rate]) => [toX(time), bottom - (rate - slowest) * scale]), "rhythm", 0.8);
  label(context, `heart rate: ${Math.round(slowest)} to ${Math.round(fastest)} a minute`, 10, STRIP.errorHeight + 13, { ink: "rhythm" });
}

function drawAxis(context, lead, toX, top) {
  const LABEL_WIDTH = 70;
  const step = clockStep(LABEL_WIDTH / toX(1));
  for (let time = Math.ceil(summary.offset / step) * step - summary.offset; time < duration; time += step) {
    const x = Math.round(toX(time)) + 0.5;
    strokePoints(context, [[x, top], [x, top + 5]], "faint");
    label(context, formatPlace(lead, time, step < 1 ? 2 : 0), x + 3, top + 13);
  }
}

function drawStrip() {
  const { lead } = view;
  const canvas = byId("strip");
  const height = STRIP.errorHeight + (lead.beat_count ? STRIP.rhythmHeight : 0);
  const context = freshContext(canvas, height + STRIP.axisHeight);
  const toX = (seconds) => (seconds / (duration || 1)) * canvas.clientWidth;
  context.fillStyle = "#f8f7f6";
  context.fillRect(0, 0, canvas.clientWidth, height);
  drawErrorBars(context, lead, toX);
  if (lead.beat_count) drawRhythm(context, lead, toX);
  drawAxis(context, lead, toX, height);

  const frame = [toX(view.start) + 0.5, 0.5, clamp(toX(secondsInView()), 3, canvas.clientWidth - 1), height - 1];
  Object.assign(context, { fillStyle: "#0b72e022", strokeStyle: colour("restored"), lineWidth: 1 });
  context.fillRect(...frame);
  context.strokeRect(...frame);
}
