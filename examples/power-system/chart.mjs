// Line charts over one time axis, as the text of an SVG file.

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, GAP] = [760, 150, 64, 20, 76, 44];
const COLORS = ["#cf3a3a", "#2563b0", "#1e8a5a", "#9aa5b1"];

const text = (x, y, words, extra = "") =>
  `<text x="${x}" y="${y}" ${extra}>${words.replace(/[&<>]/g, (c) => `&#${c.charCodeAt(0)};`)}</text>`;

/** Round numbers between `lo` and `hi`. */
function ticks(lo, hi) {
  const unit = 10 ** Math.floor(Math.log10((hi - lo) / 3));
  const step = unit * [5, 2, 1].find((factor) => (hi - lo) / (unit * factor) >= 3 || factor === 1);
  const first = Math.ceil(lo / step);
  return Array.from({ length: Math.floor(hi / step) - first + 1 }, (_, k) =>
    Number(((first + k) * step).toPrecision(9)),
  );
}

/** `runs` maps names to samples, each with a time `t`. `panels` maps labels to the function that reads a sample. */
export function chart(title, runs, panels) {
  const curves = Object.values(runs);
  const end = curves[0].at(-1).t;
  const x = (t) => (LEFT + ((WIDTH - LEFT - RIGHT) * t) / end).toFixed(1);
  const drawn = Object.entries(panels).flatMap(([label, read], k) => {
    const top = TOP + k * (HEIGHT + GAP);
    const values = curves.flatMap((samples) => samples.map(read));
    const room = 0.05 * (Math.max(...values) - Math.min(...values)) || 1;
    const [lo, hi] = [Math.min(...values) - room, Math.max(...values) + room];
    const y = (value) => (top + (HEIGHT * (hi - value)) / (hi - lo)).toFixed(1);
    const line = (samples, color) =>
      `<polyline fill="none" stroke="${color}" stroke-width="1.5" points="${samples.map((s) => `${x(s.t)},${y(read(s))}`).join(" ")}"/>`;
    return [
      text(LEFT, top - 8, label, 'font-weight="600"'),
      ...ticks(lo, hi).flatMap((value) => [
        `<path d="M${LEFT} ${y(value)}H${WIDTH - RIGHT}" stroke="#e4e7eb"/>`,
        text(LEFT - 8, y(value), String(value), 'text-anchor="end" dy="4"'),
      ]),
      ...ticks(0, end).map((t) => text(x(t), top + HEIGHT + 15, `${t} s`, 'text-anchor="middle"')),
      ...curves.map((samples, i) => line(samples, COLORS[i])).reverse(),
    ];
  });
  const height = TOP + Object.keys(panels).length * (HEIGHT + GAP);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="sans-serif" font-size="12">`,
    '<rect width="100%" height="100%" fill="white"/>',
    text(LEFT, 24, title, 'font-size="16" font-weight="600"'),
    ...Object.keys(runs).map((name, i) =>
      text(LEFT + 170 * i, 44, `— ${name}`, `fill="${COLORS[i]}" font-weight="600"`),
    ),
    ...drawn,
    "</svg>\n",
  ].join("\n");
}
