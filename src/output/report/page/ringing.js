// The cards that plot against time.

const timeAxis = (range, more) => ({label: "Time (ms)", range, format: ms => `${rounded(ms, 5)} ms`, ...more});

// The waveform, and Schroeder's backward integral of its energy in dB. Of a long one, the page has only an outline.
function unpackTimeline(summary, channel) {
    const ms = n => (1e3 * (n - summary.delay_samples)) / summary.sample_rate;
    const samples = Array.from(channel.samples);
    const outline = channel.outline && columns(channel.outline, "first", "least", "greatest", "energy");
    const later = outline ? outline.first.flatMap((first, i) => (first < samples.length ? [] : [i])) : [];
    const times = samples.map((_, n) => ms(n));
    const x = times.concat(later.map(i => ms(outline.first[i])));
    const left = samples.map(value => value * value).concat(later.map(i => outline.energy[i]));
    for (let i = left.length - 2; i >= 0; i--) left[i] += left[i + 1];
    return {
        x,
        decay: left.map(energy => decibels(energy / left[0]) / 2),
        whole: [x[0], ms(summary.samples)],
        wave: {
            x: times.concat(later.flatMap(i => count(2, () => ms(outline.first[i])))),
            y: samples.concat(later.flatMap(i => [outline.least[i], outline.greatest[i]])),
        },
    };
}

// When a wave first reaches this share of its peak.
function onsetOf({x, y}, share) {
    const least = share * peakOf(y);
    return x[y.findIndex(value => Math.abs(value) >= least)];
}

// The band's edge makes an impulse ring before it arrives, by up to a fifth of its height.
const arrivalOf = (summary, wave, drive) =>
    Math.max(drive ? onsetOf(wave, 0.01) - onsetOf(driveWave(summary, drive, 0), 0.01) : onsetOf(wave, 0.3), 0);

// The decay from the moment when the sound has arrived and, in a run, the signal has ended. Null if nothing decays.
function tailOf(summary, {x, decay, whole, wave}, drive) {
    if (!peakOf(wave.y)) return null;
    const arrival = arrivalOf(summary, wave, drive);
    const start = arrival + 1e3 * (summary.signal?.length_s ?? 0);
    const first = x.findIndex(ms => ms >= start);
    const level = summary.signal?.length_s ? decay[first] : 0;
    const hasFaded = decay[nearestIndex(x, 0.1 * start + 0.9 * whole[1])] < level - 15;
    if (first < 0 || (summary.signal && !(hasFaded && level > -70))) return null;
    const tail = {x: x.slice(first).map(ms => ms - start), y: decay.slice(first).map(value => value - level)};
    const length = whole[1] - start;
    const fadedAt = depth =>
        Math.max(
            tail.x[tail.y.findIndex(value => value < depth)] ?? length,
            Math.min(32e3 / summary.sample_rate, length),
        );
    const event = summary.signal?.length_s ? "once the signal has passed" : "when the sound arrives";
    return {...tail, start, length, fadedAt, note: `Time zero is at ${rounded(start)}\u00a0ms, ${event}.`};
}

// Travel and voltage take a prefix.
function wavePlot(wave, plainUnit, name, x, height, colour) {
    const {factor, unit} = ["m", "V"].includes(plainUnit)
        ? prefixFor(peakOf(wave.y), plainUnit)
        : {factor: 1, unit: plainUnit};
    const series = [{x: wave.x, y: wave.y.map(value => value * factor), colour}];
    const aside = value => factor !== 1 && `${rounded(value / factor, 4)} ${plainUnit}`;
    const y = {label: `${name} (${unit})`, format: value => `${rounded(value, 4)} ${unit}`, aside};
    return plot({x, y, series, height});
}

function impulseCard(summary, channel, {wave, whole}, tail) {
    const factor = summary.sample_rate / 1e3 / channel.scale;
    const range = tail ? [Math.min(onsetOf(wave, 0.003), 0), tail.start + tail.fadedAt(-40)] : whole;
    const unit = `${isPlainRatio(channel) ? 1 : channel.unit} per ms`;
    const series = [{x: wave.x, y: wave.y.map(value => value * factor), colour: BLUE}];
    const aside = value => `${rounded(value / factor, 4)} in the WAV file`;
    const y = {label: unit, format: value => `${rounded(value, 4)} ${unit}`, aside};
    const title = channel.kind === "reflection" ? "Echo of an impulse" : "Impulse response";
    return card(title, "", 6, plot({x: timeAxis(range, {whole}), y, series}));
}

// The signal as the user named it, in words.
function signalText({signal: {name, amplitude, peak}, source_unit: unit}) {
    const [kind, a, b, c] = name.toLowerCase().split(":");
    const size = value => `${rounded(value, 4)}\u00a0${prettyUnit(unit)}`;
    if (name.toLowerCase() === "step") return `a step of ${size(amplitude)}`;
    const window = c ? " under a Hann window" : "";
    const strength = `with an amplitude of ${size(amplitude)}`;
    if (kind === "burst" && b) return `${b} cycles of ${hertz(+a)}${window}, ${strength}`;
    if (kind === "chirp" && c) return `a chirp from ${hertz(+a)} to ${hertz(+b)} in ${c}\u00a0s, ${strength}`;
    return `“${name}” times ${rounded(amplitude, 4)}, which peaks at ${size(peak)}`;
}

function driveWave(summary, drive, end) {
    const samples = new Float32Array(bytesOf(drive.samples));
    if (summary.signal.length_s === null) return {x: [0, 0, end], y: [0, samples.at(-1), samples.at(-1)]};
    const clock = {sample_rate: drive.sample_rate, delay_samples: 0, samples: drive.count};
    const {wave, whole} = unpackTimeline(clock, {...drive, samples});
    return {x: [...wave.x, whole[1], Math.max(whole[1], end)], y: [...wave.y, 0, 0]};
}

const TIME_ZOOM = makeZoom();

// What a run or a played instrument gives at a receiver; for a run, under its input.
function responseCard(summary, channel, {wave, whole}, drive, span) {
    const x = timeAxis(whole, {zoom: TIME_ZOOM});
    const {title, name, where} = kindOf(channel);
    const start = drive ? `The input is ${signalText(summary)}.` : "The breath starts at time zero.";
    return card(
        channel.unit === "Pa" ? "Sound pressure" : title,
        `${channel.kind === "impedance" ? "" : where} ${summary.notes || drive ? start : ""} ${ZOOM_HELP}`,
        span,
        drive &&
            wavePlot(driveWave(summary, drive, whole[1]), prettyUnit(summary.source_unit), "Input", x, 140, ORANGE),
        wavePlot(wave, channel.unit, channel.unit === "Pa" ? "Pressure" : name, x, drive ? 220 : 300, BLUE),
    );
}

function decayCard({x, y, length, fadedAt, note}) {
    return card(
        "Decay",
        `The energy that is still to come. ${note}`,
        5,
        plot({
            x: timeAxis([0, fadedAt(-80)], {whole: [0, length]}),
            y: {label: "Energy (dB)", range: [-80, 3], format: inDecibels},
            series: [{x, y, colour: BLUE}],
            height: 300,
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
function waterfallCard(summary, channel, {start: startMs, fadedAt, note}) {
    const RIDGES = 26;
    const POINTS = 320;
    const DEPTH_DB = 50;
    const TALLEST = 0.6;
    const LONGEST = 65536;
    const [low, high] = summary.band_hz;
    const perMs = summary.sample_rate / 1e3;
    const first = summary.delay_samples + Math.round(startMs * perMs);
    const spanMs = Math.min(fadedAt(-50), Math.min(channel.samples.length - first, LONGEST / 2) / perMs);
    if (!(spanMs > 0)) return null;
    const size = clamp(powerOfTwo(Math.max(4 * spanMs * perMs, (2 * summary.sample_rate) / low)), 2048, LONGEST);
    const hz = count(POINTS, i => low * (high / low) ** (i / (POINTS - 1)));
    const rise = Math.max(2, Math.round((spanMs * perMs) / RIDGES));
    const ridges = count(RIDGES, k => {
        const ms = (spanMs * k) / (RIDGES - 1);
        const start = first + Math.round(ms * perMs) - (k ? 0 : summary.delay_samples);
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
        `What still rings at each time. The tallest ridge is ${DEPTH_DB} dB high. ${note}`,
        7,
        plot({x: frequencyAxis(summary), y, height: 300, draw, read}),
    );
}
