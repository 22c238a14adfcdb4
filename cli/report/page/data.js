// The summary, and the samples. chunks.h describes how the samples are written.

const summary = JSON.parse(document.getElementById("summary").textContent);

const NOMINAL_RATE = 250; // Puts a signal of unknown rate on the paper.

// `perUnit` is the steps in one `unit`, which is mV for any signal in volts.
const leads = summary.signals.map((signal, index) => {
  const lead = { ...signal, ...summary.leads[index], index };
  lead.name = lead.label || `#${index}`;
  lead.timed = lead.rate !== null;
  lead.rate ??= NOMINAL_RATE;
  lead.inVolts = lead.steps_per_volt > 0;
  lead.takesGain = lead.inVolts && lead.may_be_ecg; // Other signals are fitted to their lane.
  if (lead.inVolts) [lead.unit, lead.perUnit] = ["mV", (Math.sign(lead.gain) * lead.steps_per_volt) / 1000];
  else if (lead.gain && lead.units) [lead.unit, lead.perUnit] = [lead.units, lead.gain];
  else [lead.unit, lead.perUnit] = ["steps", Math.sign(lead.gain ?? 1)];
  const differs = (stretch) => stretch.max_error > 0;
  lead.worst = (lead.worst_beats.length ? lead.worst_beats : worstStretches(lead)).filter(differs);
  return lead;
});

const duration = Math.max(...leads.map((lead) => lead.length / lead.rate));

// Stands in for the worst beats of a signal that has none.
function worstStretches(lead) {
  const MOST = 24;
  const stretches = lead.stretches.map(([rms_error, max_error], index) => {
    const first = index * lead.stretch_samples;
    const end = Math.min(first + lead.stretch_samples, lead.length);
    return { first, end, at: Math.floor((first + end) / 2), rms_error, max_error };
  });
  return stretches.sort((a, b) => b.rms_error - a.rms_error).slice(0, MOST);
}

const GROUP_SAMPLES = 12;
const DIGIT_VALUES = new Uint8Array(128);
[..."ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"].forEach(
  (digit, value) => (DIGIT_VALUES[digit.charCodeAt(0)] = value),
);
const POWERS_OF_TWO = Array.from({ length: 64 }, (_, exponent) => 2 ** exponent);

// Fills `values` from the group at `at`, and returns where the next starts. Codes may be wider than
// the 32 bits that shifts work on.
function readGroup(text, at, values) {
  const width = DIGIT_VALUES[text.charCodeAt(at++)];
  let bits = 0;
  let held = 0;
  for (let i = 0; i < GROUP_SAMPLES; i++) {
    for (; held < width; held += 6) bits = bits * 64 + DIGIT_VALUES[text.charCodeAt(at++)];
    held -= width;
    const code = Math.floor(bits / POWERS_OF_TWO[held]);
    bits -= code * POWERS_OF_TWO[held];
    values[i] = code === 0 ? NaN : code % 2 ? (code - 1) / 2 : -code / 2;
  }
  return at;
}

function decodeChunk(lead, text) {
  const original = new Float64Array(summary.chunk_samples).fill(NaN);
  const restored = original.slice();
  const steps = new Float64Array(GROUP_SAMPLES);
  const distances = steps.slice();
  let level = 0;
  for (let at = 0, next = 0; at < text.length; ) {
    at = readGroup(text, readGroup(text, at, steps), distances);
    for (let i = 0; i < GROUP_SAMPLES; i++, next++) {
      if (!Number.isNaN(steps[i])) original[next] = level += steps[i];
      restored[next] = level + distances[i] / lead.parts_per_step;
    }
  }
  return { original, restored };
}

const CACHED_CHUNKS = 256;
const chunkCache = new Map();

// Null if the page leaves the chunk out, or has not loaded it yet.
function chunkOf(lead, number) {
  const id = `chunk-${lead.index}-${number}`;
  if (!chunkCache.has(id)) {
    const source = document.getElementById(id);
    // The parser has finished an element once something follows it.
    if (!source?.nextSibling) return null;
    if (chunkCache.size >= CACHED_CHUNKS) chunkCache.delete(chunkCache.keys().next().value);
    chunkCache.set(id, decodeChunk(lead, source.textContent));
  }
  return chunkCache.get(id);
}

// The samples from `first` up to `end`, in steps; NaN where there is none. `absent` lists the
// stretches that the page does not hold.
function samplesOf(lead, first, end) {
  first = clamp(Math.floor(first), 0, lead.length);
  end = clamp(Math.ceil(end), first, lead.length);
  const original = new Float64Array(end - first).fill(NaN);
  const restored = original.slice();
  const absent = [];
  const size = summary.chunk_samples;
  for (let number = Math.floor(first / size); number * size < end; number++) {
    const from = Math.max(first - number * size, 0);
    const to = Math.min(end - number * size, size);
    const chunk = chunkOf(lead, number);
    if (chunk) {
      original.set(chunk.original.subarray(from, to), number * size + from - first);
      restored.set(chunk.restored.subarray(from, to), number * size + from - first);
    } else {
      absent.push([number * size + from, number * size + to]);
    }
  }
  return { first, original, restored, absent };
}
