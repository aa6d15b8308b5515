// Plots with read-outs. Dragging along one zooms in; a double click zooms out.
//
// An axis is {label, range, log, format}; it may give the `step` of its ticks, the value that they start `from`, and
// the `whole` range to zoom out to. A series is {label, x, y, colour} with x rising, and may be drawn as
// `dots`, `dashed`, `bold`, or filled down to the values in `base`; `wraps` breaks the line where a phase jumps.

const MARGIN = {left: 58, right: 12, top: 10, bottom: 38};

function linearTicks([a, b], most, step) {
    const low = Math.min(a, b);
    const high = Math.max(a, b);
    const power = 10 ** Math.floor(Math.log10((high - low) / most));
    step ??= power * [1, 2, 5, 10].find(factor => (high - low) / (power * factor) <= most);
    const first = Math.ceil(low / step - 1e-9);
    return count(Math.floor(high / step + 1e-9) - first + 1 || 0, i => (first + i) * step);
}

function logTicks([low, high], most) {
    if (high < 6 * low) return linearTicks([low, high], most / 2);
    const decades = linearTicks([Math.log10(low) - 1, Math.log10(high)], most, 1);
    const ticks = factors =>
        decades.flatMap(d => factors.map(f => f * 10 ** d)).filter(t => t > 0.999 * low && t < 1.001 * high);
    return (
        [
            [1, 2, 5],
            [1, 3],
        ]
            .map(ticks)
            .find(list => list.length <= most) ?? ticks([1])
    );
}

function scale(range, log, from, to) {
    const warp = log ? Math.log : value => value;
    const a = warp(range[0]);
    const b = warp(range[1]);
    const place = value => from + ((to - from) * (warp(value) - a)) / (b - a);
    place.invert = pixel => (log ? Math.exp : warp)(a + ((b - a) * (pixel - from)) / (to - from));
    return place;
}

// What the series span between two abscissae, with a margin; no less than `least`, and no more than `depth`.
function fitRange(series, [from, to], {least = 0, depth = Infinity}) {
    let low = Infinity;
    let high = -Infinity;
    for (const {x, y} of series)
        y.forEach((value, i) => {
            if (x[i] >= from && x[i] <= to && Number.isFinite(value)) {
                low = Math.min(low, value);
                high = Math.max(high, value);
            }
        });
    if (low > high) return [0, 1];
    low = Math.max(low, high - depth);
    const margin = Math.max(0.07 * (high - low), (least - (high - low)) / 2) || Math.abs(high) / 10 || 1;
    return [low - margin, high + margin];
}

function nearestIndex(x, value) {
    let low = 0;
    let high = x.length - 1;
    while (high - low > 1) {
        const middle = (low + high) >> 1;
        if (x[middle] < value) low = middle;
        else high = middle;
    }
    return value - x[low] < x[high] - value ? low : high;
}

// Of the points within one pixel, keeps the first, the least, the greatest and the last.
function pathOf(x, y, frame, wraps) {
    const last = Math.min(nearestIndex(x, frame.xRange[1]) + 1, x.length - 1);
    const parts = [];
    for (let i = Math.max(nearestIndex(x, frame.xRange[0]) - 1, 0), end, previous = NaN; i <= last; i = end) {
        let low = i;
        let high = i;
        const limit = frame.x.invert(frame.x(x[i]) + 1);
        for (end = i + 1; end <= last && x[end] < limit; end++) {
            if (y[end] < y[low]) low = end;
            if (y[end] > y[high]) high = end;
        }
        for (const k of new Set([i, Math.min(low, high), Math.max(low, high), end - 1])) {
            const joined = Number.isFinite(previous) && !(wraps && Math.abs(y[k] - previous) > 180);
            const point = `${frame.x(x[k]).toFixed(1)} ${clamp(frame.y(y[k]), -1e4, 1e4).toFixed(1)}`;
            if (Number.isFinite(y[k])) parts.push((joined ? "L" : "M") + point);
            previous = y[k];
        }
    }
    return parts;
}

function drawSeries({x, y, colour, dots, dashed, bold, base, wraps}, frame) {
    if (dots) {
        const look = {r: dots === "open" ? 5.5 : 3.2, fill: dots === "open" ? "none" : colour, stroke: colour};
        return svg(
            "g",
            {},
            x.map((_, i) => Number.isFinite(y[i]) && svg("circle", {cx: frame.x(x[i]), cy: frame.y(y[i]), ...look})),
        );
    }
    const line = pathOf(x, y, frame, wraps).join("");
    if (!base)
        return svg("path", {d: line, class: dashed ? "trace dashed" : bold ? "trace bold" : "trace", stroke: colour});
    return svg("path", {
        d: line + pathOf(x, base, frame).reverse().join("").replaceAll("M", "L"),
        fill: colour,
        opacity: 0.85,
    });
}

function tick(value, log) {
    const thousands =
        Math.abs(value) < (log ? 1e3 : 1e4) ? 0 : Math.min(Math.floor(Math.log10(Math.abs(value)) / 3), 4);
    return rounded(value / 1000 ** thousands, 7) + ["", "k", "M", "G", "T"][thousands];
}

function drawAxes(spec, frame) {
    const {left, right, top, bottom} = frame;
    const middle = (top + bottom) / 2;
    const xTicks = (spec.x.log ? logTicks : linearTicks)(frame.xRange, (right - left) / (spec.x.log ? 34 : 55));
    const yTicks = linearTicks(frame.yRange, (bottom - top) / 28, spec.y.step).filter(t => !(t < spec.y.from));
    const lines = [
        ...xTicks.map(t => `M${frame.x(t)} ${top}V${bottom}`),
        ...yTicks.map(t => `M${left} ${frame.y(t)}H${right}`),
    ];
    return [
        svg("path", {d: lines.join(""), class: "gridline"}),
        ...xTicks.map(t => svg("text", {x: frame.x(t), y: bottom + 16, "text-anchor": "middle"}, tick(t, spec.x.log))),
        ...yTicks.map(t => svg("text", {x: left - 6, y: frame.y(t) + 4, "text-anchor": "end"}, tick(t))),
        svg("text", {x: (left + right) / 2, y: bottom + 33, "text-anchor": "middle"}, spec.x.label),
        svg("text", {transform: `translate(11 ${middle}) rotate(-90)`, "text-anchor": "middle"}, spec.y.label),
    ];
}

// A doubtful range is shaded from top to bottom; any other gets a strip along the axis.
function drawZone({from, to, label, doubtful}, frame) {
    const [x0, x1] = [from, to].map(value => clamp(frame.x(value), frame.left, frame.right));
    const top = doubtful ? frame.top : frame.bottom - 19;
    return svg(
        "g",
        {},
        svg("rect", {
            x: x0,
            y: top,
            width: x1 - x0,
            height: frame.bottom - top,
            class: doubtful ? "zone doubtful" : "zone",
        }),
        x1 - x0 > 6.5 * label.length && svg("text", {x: x0 + 6, y: frame.bottom - 6}, label),
    );
}

// The nearest values to a pixel, and the pixel that they stand at.
function readSeries(spec, frame, px) {
    const at = frame.x.invert(px);
    const lead = spec.series[0];
    const x = lead.x[nearestIndex(lead.x, at)];
    const lines = spec.series.flatMap(series => {
        const i = nearestIndex(series.x, at);
        const value = series.y[i] - (series.base?.[i] ?? 0);
        if (series.dots && Math.abs(frame.x(series.x[i]) - px) > 8) return [];
        const place = series.dots && series !== lead ? ` at ${spec.x.format(series.x[i])}` : "";
        return (spec.series.length > 1 ? `${series.label}${place}: ` : "") + spec.y.format(value);
    });
    return {px: frame.x(x), text: [spec.x.format(x), ...lines].join("\n")};
}

// spec is {x, y, series, zones, height}; `draw` may add shapes, and `read` may replace the read-out.
function plot(spec) {
    const picture = svg("svg", {role: "img", "aria-label": `${spec.y.label} against ${spec.x.label}`});
    const cursor = svg("rect", {class: "cursor", y: MARGIN.top});
    const readout = html("div", {class: "readout"});
    const height = spec.height ?? 230;
    const series = spec.series ?? [];
    const node = html("div", {class: "plot", style: `height:${height}px`}, picture, readout);
    let xRange = spec.x.range;
    let frame;
    let anchor = null;

    function draw() {
        const left = MARGIN.left;
        const right = node.clientWidth - MARGIN.right;
        const top = MARGIN.top;
        const bottom = height - MARGIN.bottom;
        const yRange = spec.y.range ?? fitRange(series, xRange, spec.y);
        frame = {
            left,
            right,
            top,
            bottom,
            xRange,
            yRange,
            x: scale(xRange, spec.x.log, left, right),
            y: scale(yRange, false, bottom, top),
        };
        const box = {x: left, y: top, width: right - left, height: bottom - top};
        picture.replaceChildren(
            ...drawAxes(spec, frame),
            svg(
                "svg",
                {...box, viewBox: Object.values(box).join(" ")},
                (spec.zones ?? []).map(zone => drawZone(zone, frame)),
                series.map(one => drawSeries(one, frame)).reverse(),
                spec.draw?.(frame),
                cursor,
            ),
        );
    }
    const mark = (x0, x1) => fill(cursor, {x: Math.min(x0, x1), width: Math.abs(x1 - x0) + 0.01, height}, []);
    const across = event => clamp(pointerIn(node, event)[0], frame.left, frame.right);
    function hover(event) {
        const y = pointerIn(node, event)[1];
        const {px, text} = (spec.read ?? readSeries)(spec, frame, across(event), y);
        mark(anchor ?? px, px);
        showReadout(readout, text, px, y);
    }
    function release(event) {
        const ends = [anchor ?? across(event), across(event)].sort((a, b) => a - b);
        const range = ends.map(frame.x.invert);
        anchor = null;
        if (ends[1] - ends[0] > 12 && range[1] - range[0] > 1e-5 * Math.abs(range[1])) {
            xRange = range;
            draw();
            hover(event);
        }
    }
    fill(
        node,
        {
            onpointermove: hover,
            onpointerdown: event => {
                anchor = event.pointerType === "mouse" ? across(event) : null;
                hover(event);
            },
            onpointerup: release,
            onpointerleave: event => {
                if (event.pointerType === "mouse") {
                    anchor = null;
                    readout.textContent = "";
                    mark(-9, -9);
                }
            },
            ondblclick: () => {
                xRange = spec.x.whole ?? spec.x.range;
                draw();
            },
        },
        [],
    );
    whenSized(node, draw);
    const legend =
        series.length > 1 &&
        html(
            "div",
            {class: "legend"},
            series.map(one => html("span", {}, swatch(one.colour), one.label)),
        );
    return [node, legend];
}
