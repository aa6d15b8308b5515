// Plots with read-outs, for the mouse, a finger and the keyboard.
//
// An axis is {label, range, log, format}. That of x may give the `whole` range to zoom out to, and a `zoom` that it
// shares with other plots. That of y may give the `step` of its ticks, the value that they start `from`, and an `aside`
// that puts a value in other terms. A series is {label, x, y, colour} with x rising, and may be drawn as `dots`,
// `dashed`, `bold`, or filled down to the values in `base`; `wraps` breaks the line where a phase jumps.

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
            .find(list => list.length <= most) ??
        ticks([1]).filter((_, i, all) => i % Math.ceil(all.length / most) === 0)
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

// What the series span between two abscissae, with a margin; no less than `least`, and no more than `depth`. On a
// logarithmic axis these two are in dB.
function fitRange(series, [from, to], {least = 0, depth = Infinity, log, fromZero}) {
    if (log) {
        const levels = series.map(({x, y}) => ({x, y: y.map(decibels)}));
        return fitRange(levels, [from, to], {least, depth}).map(level => 10 ** (level / 20));
    }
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
    if (fromZero) return [0, 1.07 * high || 1];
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
    const yTicks = (spec.y.log ? logTicks : linearTicks)(frame.yRange, (bottom - top) / 28, spec.y.step).filter(
        t => !(t < spec.y.from),
    );
    const lines = [
        ...xTicks.map(t => `M${frame.x(t)} ${top}V${bottom}`),
        ...yTicks.map(t => `M${left} ${frame.y(t)}H${right}`),
    ];
    return [
        svg("path", {d: lines.join(""), class: "gridline"}),
        ...xTicks.map(t => svg("text", {x: frame.x(t), y: bottom + 16, "text-anchor": "middle"}, tick(t, spec.x.log))),
        ...yTicks.map(t => svg("text", {x: left - 6, y: frame.y(t) + 4, "text-anchor": "end"}, tick(t, spec.y.log))),
        svg("text", {x: (left + right) / 2, y: bottom + 33, "text-anchor": "middle"}, spec.x.label),
        svg("text", {transform: `translate(11 ${middle}) rotate(-90)`, "text-anchor": "middle"}, spec.y.label),
    ];
}

// A doubtful range is shaded from top to bottom; any other gets a strip along the axis.
function drawZone({from, to, doubtful}, frame) {
    const [x0, x1] = [from, to].map(value => clamp(frame.x(value), frame.left, frame.right));
    const y = doubtful ? frame.top : frame.bottom - 8;
    return svg("rect", {
        x: x0,
        y,
        width: x1 - x0,
        height: frame.bottom - y,
        class: doubtful ? "zone doubtful" : "zone",
    });
}

// Each entry is a scrap of the plot, drawn by the same means.
function legendOf(series, zones = []) {
    const frame = {left: 0, right: 26, top: 0, bottom: 14, xRange: [0, 26], x: scale([0, 1], false, 0, 1), y: y => y};
    const entry = (shape, label) => html("span", {}, svg("svg", {class: "key", "aria-hidden": true}, shape), label);
    const scrapOf = one =>
        one.dots
            ? {...one, x: [13], y: [7]}
            : {...one, x: [0, 26], y: one.base ? [1, 1] : [7, 7], base: one.base && [13, 13]};
    const entries = [
        ...(series.length > 1 ? series : []).map(one => entry(drawSeries(scrapOf(one), frame), one.label)),
        ...zones.map(zone => entry(drawZone({...zone, from: 0, to: 26}, frame), zone.label)),
    ];
    return entries.length > 0 && html("div", {class: "legend"}, entries);
}

// The nearest values to a pixel, and the pixel that they stand at. A series that has no point nearby is left out.
function readSeries(spec, frame, px) {
    const lead = spec.series[0];
    const first = nearestIndex(lead.x, frame.x.invert(px));
    const x = lead.x[first];
    const lines = spec.series.flatMap(series => {
        const i = nearestIndex(series.x, series.dots ? frame.x.invert(px) : x);
        const value = series.y[i] - (series.base?.[i] ?? 0);
        const isFar = Math.abs(frame.x(series.x[i]) - frame.x(series.dots ? frame.x.invert(px) : x)) > 8;
        if (series !== lead && isFar && (series.dots || x < series.x[0] || x > series.x.at(-1))) return [];
        const label =
            series.dots && series !== lead ? `${series.label}, at ${spec.x.format(series.x[i])}` : series.label;
        const text = spec.y.format(series === lead || series.dots || series.wraps ? value : valueAt(series, x));
        return [(spec.series.length > 1 ? `${label}: ` : "") + text, series === lead && spec.y.aside?.(value)];
    });
    return {px: frame.x(x), text: [spec.x.format(x), ...lines].filter(Boolean).join("\n")};
}

// On a straight line between the two points around x.
function valueAt({x, y, base}, at) {
    const i = nearestIndex(x, at);
    const j = clamp(i + Math.sign(at - x[i]), 0, x.length - 1);
    const [near, far] = [i, j].map(k => y[k] - (base?.[k] ?? 0));
    return x[i] === x[j] ? near : near + ((far - near) * (at - x[i])) / (x[j] - x[i]);
}

// A range of x that several plots follow, and that outlives them. It is null while they show their own.
const makeZoom = () => ({range: null, plots: new Set()});

function setZoom(zoom, range) {
    zoom.range = range;
    for (const one of zoom.plots)
        if (one.node.isConnected) one.draw();
        else zoom.plots.delete(one);
}

// The pixel of the first series' next point, at least `pixels` to one side.
function nextPixel(series, frame, px, pixels) {
    const x = series[0]?.x;
    if (!x) return px + 4 * pixels;
    const i = nearestIndex(x, frame.x.invert(px + pixels));
    const hasMoved = (frame.x(x[i]) - px) * Math.sign(pixels) > 1e-6;
    return frame.x(x[hasMoved ? i : clamp(i + Math.sign(pixels), 0, x.length - 1)]);
}

const PLOT_KEYS = "The arrow keys read values, plus and minus zoom, and Escape zooms out.";

// spec is {x, y, series, zones, height}; `draw` may add shapes, and `read` may replace the read-out.
function plot(spec) {
    const picture = svg("svg", {"aria-hidden": true});
    const cursor = svg("rect", {class: "cursor", y: MARGIN.top});
    const readout = makeReadout();
    const height = spec.height ?? 230;
    const series = spec.series ?? [];
    const zoom = spec.x.zoom ?? makeZoom();
    const whole = spec.x.whole ?? spec.x.range;
    const zoomOut = () => {
        setZoom(zoom, spec.x.whole ?? null);
        clear();
    };
    const outButton = html("button", {onclick: () => (zoomOut(), node.focus())}, "Zoom out");
    const name = `${spec.y.label} against ${spec.x.label}. ${PLOT_KEYS}`;
    const node = html(
        "div",
        {class: "plot", style: `height:${height}px`, tabindex: 0, role: "application", "aria-label": name},
        picture,
        readout,
        html("div", {class: "choices"}, outButton),
    );
    let frame;
    let anchor = null;
    let place = null;

    function draw() {
        const xRange = zoom.range ?? spec.x.range;
        const [left, right] = [MARGIN.left, node.clientWidth - MARGIN.right];
        const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
        const yRange = spec.y.range ?? fitRange(series, xRange, spec.y);
        const [x, y] = [scale(xRange, spec.x.log, left, right), scale(yRange, spec.y.log, bottom, top)];
        const box = {x: left, y: top, width: right - left, height: bottom - top};
        frame = {left, right, top, bottom, xRange, yRange, x, y};
        outButton.hidden = xRange.every((end, i) => end === whole[i]);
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
        clear();
    }
    const mark = (x0, x1) => fill(cursor, {x: Math.min(x0, x1), width: Math.abs(x1 - x0) + 0.01, height}, []);
    function clear() {
        readout.textContent = "";
        mark(-9, -9);
    }
    function read([x, y]) {
        place = [clamp(x, frame.left, frame.right), clamp(y, frame.top, frame.bottom)];
        const {px, text} = (spec.read ?? readSeries)(spec, frame, ...place);
        mark(anchor ?? px, anchor === null ? px : place[0]);
        showReadout(readout, text, px, place[1]);
    }
    function zoomTo(...pixels) {
        const [low, high] = pixels.sort((a, b) => a - b).map(px => clamp(frame.x.invert(px), ...whole));
        if (high - low > 1e-5 * Math.abs(high)) setZoom(zoom, [low, high]);
    }
    function press(event) {
        if (event.target === outButton || event.button > 0) return;
        node.setPointerCapture(event.pointerId);
        anchor = clamp(pointerIn(node, event)[0], frame.left, frame.right);
        read(pointerIn(node, event));
    }
    function release(event) {
        if (anchor === null) return;
        const [from, to] = [anchor, clamp(pointerIn(node, event)[0], frame.left, frame.right)];
        anchor = null;
        if (Math.abs(to - from) > 12) zoomTo(from, to);
        else read(pointerIn(node, event));
    }
    function type(event) {
        if (event.target !== node || isShortcut(event)) return;
        const [x, y] = place ?? [(frame.left + frame.right) / 2, (frame.top + frame.bottom) / 2];
        const [dx, dy] = arrowOf(event) ?? [0, 0];
        const stride = event.shiftKey ? 20 : 1;
        const factor = {"+": 0.5, "=": 0.5, "-": 2}[event.key];
        const edge = {Home: frame.left, End: frame.right}[event.key];
        if (dx) read([nextPixel(series, frame, x, dx * stride), y]);
        else if (dy && spec.read) read([x, y + 4 * dy * stride]);
        else if (edge) read([edge, y]);
        else if (factor) {
            const value = frame.x.invert(x);
            zoomTo(x + factor * (frame.left - x), x + factor * (frame.right - x));
            read([frame.x(value), y]);
        } else if (event.key === "Escape") zoomOut();
        else return;
        event.preventDefault();
    }
    const events = {
        onpointerdown: press,
        onpointermove: event => (event.target === outButton ? clear() : read(pointerIn(node, event))),
        onpointerup: release,
        onpointercancel: () => ((anchor = null), clear()),
        onpointerleave: event => event.pointerType === "mouse" && clear(),
        onblur: clear,
        ondblclick: () => outButton.hidden || zoomOut(),
        onkeydown: type,
    };
    zoom.plots.add({node, draw});
    whenSized(fill(node, events, []), draw);
    return [node, legendOf(spec.legend ?? series, spec.explainsZones ? spec.zones : [])];
}
