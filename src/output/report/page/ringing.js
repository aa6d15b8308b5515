// The cards that plot against time.

const timeAxis = (range, whole) => ({label: "Time (ms)", range, whole, format: ms => `${rounded(ms, 5)} ms`});

// The waveform, and Schroeder's backward integral of its energy in dB. Of a long one, the page has only an outline.
function unpackTimeline(summary, channel) {
    const ms = n => (1e3 * (n - summary.delay_samples)) / summary.sample_rate;
    const samples = Array.from(channel.samples);
    const outline = channel.outline && columns(channel.outline, "first", "least", "greatest", "energy");
    const x = outline ? outline.first.map(ms) : samples.map((_, n) => ms(n));
    const left = outline ? outline.energy : samples.map(value => value * value);
    for (let i = left.length - 2; i >= 0; i--) left[i] += left[i + 1];
    const decay = left.map(energy => decibels(energy / left[0]) / 2);
    const end = ms(summary.samples);
    const later = outline ? x.flatMap((_, i) => (outline.first[i] < samples.length ? [] : [i])) : [];
    return {
        x,
        decay,
        whole: [x[0], end],
        fadedAt: level =>
            Math.max(x[decay.findIndex(value => value < level)] ?? end, Math.min(ms(summary.delay_samples + 32), end)),
        wave: {
            x: samples.map((_, n) => ms(n)).concat(later.flatMap(i => [x[i], x[i]])),
            y: samples.concat(later.flatMap(i => [outline.least[i], outline.greatest[i]])),
        },
    };
}

function waveCard(summary, channel, {wave, whole, fadedAt}, span) {
    const run = ["run", "play"].includes(summary.job);
    const factor = run ? 1 : summary.sample_rate / 1e3 / channel.scale;
    const unit = run ? channel.unit : `${channel.unit || 1} per ms`;
    const series = [{x: wave.x, y: wave.y.map(value => value * factor), colour: BLUE}];
    const start = summary.notes ? "The breath starts at time zero." : "Time zero is the signal's first sample.";
    const note = run ? start : "Double-click for the whole length.";
    const peak = peakOf(wave.y);
    const onset = wave.x[wave.y.findIndex(value => Math.abs(value) >= 0.003 * peak)];
    return card(
        summary.notes ? "Sound" : run ? "Response" : "Impulse response",
        note,
        span,
        plot({
            x: timeAxis(run ? whole : [Math.min(onset, 0), fadedAt(-40)], whole),
            y: {label: unit, format: value => `${rounded(value, 4)} ${unit}`},
            series,
            height: run ? 290 : 230,
        }),
    );
}

function decayCard({x, decay, whole, fadedAt}) {
    return card(
        "Decay",
        "The energy that is still to come.",
        6,
        plot({
            x: timeAxis([0, fadedAt(-80)], whole),
            y: {label: "Energy (dB)", range: [-80, 3], format: inDecibels},
            series: [{x, y: decay, colour: BLUE}],
        }),
    );
}

// The spectrum of what is left of the response after sample `start`, which it fades in over `rise` samples before.
function remainingLevels(summary, samples, start, rise, size, hz) {
    const first = Math.max(start - rise, 0);
    const part = samples.slice(first, first + size);
    const ramp = u => (1 - Math.cos(Math.PI * clamp(u, 0, 1))) / 2;
    const [re, im] = spectrumOf(
        part.map((value, n) => value * ramp(1 + (first + n - start) / rise) * ramp(4 - (4 * n) / size)),
        size,
    );
    const bin = f => (f * size) / summary.sample_rate;
    const magnitude = k => Math.hypot(re[k], im[k]);
    return hz.map((f, i) => {
        const k = Math.floor(bin(f));
        const t = bin(f) - k;
        let peak = (1 - t) * magnitude(k) + t * magnitude(k + 1);
        for (let j = k + 1; j < bin(hz[i + 1]); j++) peak = Math.max(peak, magnitude(j));
        return decibels(peak);
    });
}

// Each ridge stands on its own time, and is as high as its level lies above the floor.
function waterfallCard(summary, channel, {fadedAt}) {
    const RIDGES = 26;
    const POINTS = 320;
    const DEPTH_DB = 50;
    const TALLEST = 0.6;
    const LONGEST = 65536;
    const [low, high] = summary.band_hz;
    const perMs = summary.sample_rate / 1e3;
    const spanMs = Math.min(fadedAt(-50), Math.min(channel.samples.length, LONGEST / 2) / perMs);
    const size = clamp(powerOfTwo(Math.max(4 * spanMs * perMs, (2 * summary.sample_rate) / low)), 2048, LONGEST);
    const hz = count(POINTS, i => low * (high / low) ** (i / (POINTS - 1)));
    const rise = Math.max(2, Math.round((spanMs * perMs) / RIDGES));
    const ridges = count(RIDGES, k => {
        const ms = (spanMs * k) / (RIDGES - 1);
        const start = k ? summary.delay_samples + Math.round(ms * perMs) : 0;
        return {ms, levels: remainingLevels(summary, channel.samples, start, rise, size, hz)};
    });
    const top = Math.max(...ridges[0].levels);
    const crest = (ridge, i) => ridge.ms - TALLEST * spanMs * Math.max(1 + (ridge.levels[i] - top) / DEPTH_DB || 0, 0);
    const draw = frame =>
        ridges.map((ridge, k) => {
            const line = pathOf(
                hz,
                hz.map((_, i) => crest(ridge, i)),
                frame,
            ).join("");
            const floor = frame.y(ridge.ms);
            const fill = `color-mix(in oklab, ${BLUE}, ${ORANGE} ${Math.round((100 * k) / RIDGES)}%)`;
            return svg("path", {
                d: `${line}V${floor}H${frame.left - 9}Z`,
                class: "ridge",
                fill: BLUE,
                style: `fill:${fill}`,
            });
        });
    const read = (_, frame, px, py) => {
        const i = nearestIndex(hz, frame.x.invert(px));
        const ridge = ridges.findLast(one => frame.y(crest(one, i)) <= py) ?? ridges[0];
        return {px, text: `${hertz(hz[i])}\n${rounded(ridge.ms)} ms\n${fixed(ridge.levels[i] - top, 1)} dB`};
    };
    const y = {label: "Time (ms)", range: [spanMs, -1.03 * TALLEST * spanMs], from: 0};
    return card(
        "Waterfall",
        `What still rings at each time. The tallest ridge is ${DEPTH_DB} dB high.`,
        7,
        plot({x: frequencyAxis(summary), y, height: 300, draw, read}),
    );
}
