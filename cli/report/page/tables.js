// The figures: the heading, and the tables of signals, grades and bytes.

const gradeOf = (measure, value) => summary.grades.findIndex((grade) => value <= (grade[measure] ?? Infinity));

function graded(measure, value) {
  if (value === null) return ["–"];
  const rank = gradeOf(measure, value);
  return [formatPercent(value), element("span", { className: `grade grade-${rank}` }, summary.grades[rank].name)];
}

const headingRow = (titles) => element("tr", {}, ...titles.map((title) => element("th", {}, title)));
const tableRow = (cells, className = "") =>
  element("tr", { className }, ...cells.map((cell) => element("td", {}, ...[cell].flat())));

function showHeading() {
  const { archive, original, other } = summary;
  document.title = `${original} against ${other}`;
  byId("title").replaceChildren(original, element("span", {}, " against "), other);
  const facts = [
    counted(leads.length, "signal"),
    leads[0].timed ? formatClock(duration) : "rate unknown",
    archive && `${formatSize(summary.original_bytes)} to ${formatSize(summary.other_bytes)}`,
    archive && `${archive.method}, level ${archive.level}`,
    archive?.damaged && "damaged, and salvaged",
  ];
  byId("subtitle").textContent = facts.filter(Boolean).join(" · ");
}

function showFigures(lead) {
  const figures = [
    summary.cr && ["Ratio", `${formatFigure(summary.cr)} : 1`],
    leads.length > 1 && ["Signal", lead.name],
    ["PRDN", ...graded("prdn", lead.prdn)],
    ["WWPRD", ...graded("wwprd", lead.wwprd)],
    ["RMS error", formatAmount(lead, lead.rms_error)],
    ["Largest error", formatAmount(lead, lead.max_error)],
    lead.unpaired_count && ["Invalid in one only", counted(lead.unpaired_count, "sample")],
  ];
  const tile = ([name, ...value]) => element("div", {}, element("dt", {}, name), element("dd", {}, ...value));
  byId("figures").replaceChildren(...figures.filter(Boolean).map(tile));
}

function showSignals(chosen) {
  const choose = (lead) => () => {
    chooseLead(lead);
    byId("viewer").scrollIntoView({ block: "nearest" });
  };
  const columns = {
    Signal: (lead) => element("button", { onclick: choose(lead) }, lead.name),
    Rate: (lead) => (lead.timed ? `${+lead.rate.toPrecision(6)} Hz` : "–"),
    PRD: (lead) => formatPercent(lead.prd),
    PRDN: (lead) => graded("prdn", lead.prdn),
    Beats: (lead) => lead.beat_count.toLocaleString("en"),
    "Mean beat PRDN": (lead) => graded("prdn", lead.beat_prdn),
    WWPRD: (lead) => graded("wwprd", lead.wwprd),
    "RMS error": (lead) => formatAmount(lead, lead.rms_error),
    "Largest error": (lead) => formatAmount(lead, lead.max_error),
    QS: (lead) => formatFigure(lead.qs),
    QSN: (lead) => formatFigure(lead.qsn),
    "Left out": (lead) => (lead.invalid_count + lead.unpaired_count).toLocaleString("en"),
  };
  const row = (lead) => tableRow(Object.values(columns).map((cell) => cell(lead)), lead === chosen ? "chosen" : "");
  byId("signals").replaceChildren(headingRow(Object.keys(columns)), ...leads.map(row));
}

function showGrades(lead) {
  const { grades } = summary;
  const row = (measure) => {
    const reached = lead[measure] === null ? -1 : gradeOf(measure, lead[measure]);
    const cells = grades.map((grade, rank) => {
      const text = grade[measure] === null ? `over ${grades[rank - 1][measure]}%` : `up to ${grade[measure]}%`;
      return element("td", { className: `grade-${rank} ${rank === reached ? "chosen" : ""}` }, text);
    });
    return element("tr", {}, element("th", {}, measure.toUpperCase()), ...cells);
  };
  byId("grades").replaceChildren(headingRow(["", ...grades.map((grade) => grade.name)]), row("prdn"), row("wwprd"));
}

function showBytes() {
  byId("bytes-card").hidden = !summary.archive;
  const parts = Object.entries(summary.archive?.parts ?? {}).filter(([, bytes]) => Math.round(bytes) > 0);
  const row = ([name, bytes]) => {
    const share = (100 * bytes) / summary.other_bytes;
    const bar = element("div", { className: "share", style: `width: ${share}%` });
    return tableRow([name, formatSize(bytes), formatPercent(share), bar]);
  };
  byId("bytes").replaceChildren(...parts.sort((a, b) => b[1] - a[1]).map(row));
}
