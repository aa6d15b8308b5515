// The cards that plot against frequency.

const [BLUE, ORANGE, GREEN, VIOLET, GREY] = ["blue", "orange", "green", "violet", "grey"].map(name => `var(--${name})`);

const FREQUENCY_ZOOM = makeZoom();
const ZOOM_HELP = "Drag along a plot to zoom in.";

const frequencyAxis = summary => ({
    label: "Frequency (Hz)",
    log: true,
    range: summary.band_hz,
    format: hz => hertz(hz, 5),
    zoom: FREQUENCY_ZOOM,
});
const phaseAxis = {label: "Phase (degrees)", range: [-195, 195], step: 90, format: phase => `${fixed(phase, 1)}°`};

// Whether the result comes from a wall condition that takes the layers to be thin.
const ignoresOverlap = summary => summary.losses === "boundary-layer" || summary.equation === "paper";
const layersOverlap = summary => summary.losses !== "none" && summary.gap?.overlap_hz > summary.band_hz[0];

function zonesOf(summary) {
    const [low, high] = summary.band_hz;
    const doubtful = ignoresOverlap(summary);
    return [
        layersOverlap(summary) && {
            from: low,
            to: summary.gap.overlap_hz,
            doubtful,
            label: doubtful
                ? "not to be trusted: a gap is too narrow for these wall losses"
                : "friction fills the narrowest gap, which the result includes",
        },
        summary.resolved_hz > 0 &&
            summary.resolved_hz < high && {
                from: summary.resolved_hz,
                to: high,
                doubtful: true,
                label: "not to be trusted: the mesh is too coarse",
            },
    ].filter(Boolean);
}

// A sweep may list a few frequencies, in any order.
function unpackCurve(packed) {
    const curve = columns(packed, "hz", "level", "phase", "delay");
    const order = curve.hz.map((_, i) => i).sort((i, j) => curve.hz[i] - curve.hz[j]);
    return Object.fromEntries(Object.entries(curve).map(([name, values]) => [name, order.map(i => values[i])]));
}

// The response, the same without losses, and the checked frequencies. valueOf takes {hz, level, phase}.
function spectralSeries(summary, channel, valueOf) {
    const line = (curve, look) =>
        curve && {
            x: curve.hz,
            y: curve.level.map((level, i) => valueOf({hz: curve.hz[i], level, phase: curve.phase[i]})),
            ...look,
        };
    const checks = [...(channel.check ?? [])].sort((a, b) => a.frequency_hz - b.frequency_hz);
    const dots = (key, look) =>
        checks[0]?.[key] && {
            x: checks.map(row => row.frequency_hz),
            y: checks.map(({frequency_hz: hz, [key]: [re, im]}) =>
                valueOf({hz, level: decibels(Math.hypot(re, im)), phase: (Math.atan2(im, re) * 180) / Math.PI}),
            ),
            ...look,
        };
    return [
        line(channel.curve, {
            label: "computed",
            colour: BLUE,
            dots: channel.curve?.hz.length < 25,
        }),
        line(channel.measured_curve, {label: "measured", colour: VIOLET, dots: channel.measured_curve?.hz.length < 25}),
        line(channel.lossless, {label: "without wall losses", colour: GREY, dashed: true}),
        dots("model", {label: "checked at single frequencies", colour: ORANGE, dots: "open"}),
        summary.losses === "narrow" &&
            dots("paper", {label: "the same, if no gap were narrow", colour: GREEN, dots: true}),
    ].filter(Boolean);
}

// Buttons that each put their own plot below them.
function switchedPlot(labels, specOf) {
    const holder = html("div");
    const buttons = choices(labels, chosen => holder.replaceChildren(...plot(specOf(chosen)).filter(Boolean)));
    return [labels.length > 1 && html("div", {class: "choices"}, buttons), holder];
}

function comparisonNote({file, rms_db: rms, mean_db: mean, aligned_rms_db: aligned, band_hz: [low, high]}) {
    const gain = `with the measurement ${mean < 0 ? "lowered" : "raised"} by ${fixed(Math.abs(mean), 2)} dB`;
    const band = `From ${hertz(low, 3)} to ${hertz(high, 3)}`;
    return `${band} the result is ${fixed(rms, 2)} dB RMS off ${file}, or ${fixed(aligned, 2)} dB ${gain}.`;
}

function levelCard(summary, channel, span) {
    const quantity = quantityOf(channel);
    const compared = channel.measured_curve && channel.measured;
    const shifted = gain => ({
        ...channel,
        measured_curve: compared && {
            ...channel.measured_curve,
            level: channel.measured_curve.level.map(level => level + gain),
        },
    });
    return card(
        quantity.title,
        `${quantity.note} ${compared ? comparisonNote(compared) : ZOOM_HELP}`,
        span,
        switchedPlot(compared ? ["As measured", "With a free gain"] : [""], aligned => ({
            x: frequencyAxis(summary),
            y: quantity.axis,
            height: 300,
            series: spectralSeries(summary, shifted(aligned ? compared.mean_db : 0), ({level}) => quantity.of(level)),
            zones: zonesOf(summary),
            explainsZones: true,
        })),
    );
}

const wrapped = degrees => degrees - 360 * Math.round(degrees / 360);

// The group delay that half the band exceeds, which resonances hardly sway.
function timeOfFlight({hz, delay}) {
    const steps = count(hz.length - 1, i => ({width: hz[i + 1] - hz[i], delay: delay[i]}));
    let left = (hz.at(-1) - hz[0]) / 2;
    const sorted = steps.filter(step => Number.isFinite(step.delay)).sort((a, b) => a.delay - b.delay);
    return Math.max(0, sorted.find(({width}) => (left -= width) <= 0)?.delay ?? 0);
}

function phaseCard(summary, channel) {
    const flight = channel.curve?.hz.length >= 25 && kindOf(channel).travels ? timeOfFlight(channel.curve) : 0;
    const matters = 360 * flight * summary.band_hz[1] > 45;
    const shown = {...channel, lossless: null, measured_curve: channel.measured_phase ? channel.measured_curve : null};
    const labels = ["Whole", ...(matters ? [`Less the time of flight, ${rounded(1e3 * flight)} ms`] : [])];
    return card(
        "Phase",
        "",
        6,
        switchedPlot(labels, less => ({
            x: frequencyAxis(summary),
            y: phaseAxis,
            series: spectralSeries(summary, shown, ({hz, phase}) => wrapped(phase + less * 360 * hz * flight)).map(
                one => ({...one, wraps: true}),
            ),
            zones: zonesOf(summary),
        })),
    );
}

// At a deep notch the delay runs off to any value, which would flatten the rest. The axis spans at least a period of
// the band's top, so that errors within the tolerance look small.
function delayCard(summary, {curve}) {
    const delays = curve.delay.map(seconds => 1e3 * seconds);
    const sorted = delays.filter(Number.isFinite).sort((a, b) => a - b);
    const high = Math.max(sorted.at(-1), 0);
    const low = clamp(sorted[0], Math.min(-1.5 * high, 2 * sorted[sorted.length >> 4]), 0);
    const margin = Math.max(0.07 * (high - low), (1e3 / summary.band_hz[1] - (high - low)) / 2);
    const y = {label: "Group delay (ms)", range: [low - margin, high + margin], format: ms => `${rounded(ms, 4)} ms`};
    return card(
        "Group delay",
        "How long each frequency takes to arrive.",
        6,
        plot({x: frequencyAxis(summary), y, series: [{x: curve.hz, y: delays, colour: BLUE}], zones: zonesOf(summary)}),
    );
}

// `motion` may offer a picture of a frequency.
function resonanceCard(channel, motion) {
    const quantity = quantityOf(channel);
    const rows = (channel.resonances ?? []).map(({frequency_hz: hz, level_db: level, q}) => [
        motion?.has(hz, q)
            ? html("button", {onclick: () => motion.show(hz), title: "Show the pressure"}, fixed(hz, 1))
            : fixed(hz, 1),
        quantity.digits(quantity.of(level)),
        ...(quantity.isConverted ? [fixed(level, 2)] : []),
        q ? fixed(q, 1) : "very high",
        q ? rounded((1e3 * Math.log(1000) * q) / (Math.PI * hz)) : "–",
    ]);
    const heads = ["Hz", quantity.unit, ...(quantity.isConverted ? [quantity.fileUnit] : []), "Q", "T60 (ms)"];
    const offer = rows.some(([first]) => first instanceof Node) ? " Press a frequency to see its pressure." : "";
    const note = `Peaks of the curve. T60 is the time to fade by 60 dB.${offer}`;
    return rows.length > 0 && card("Resonances", note, 5, table(heads, rows));
}

function powerCards(summary, packed) {
    const raw = columns(
        packed,
        "hz",
        "transmitted",
        "viscous",
        "thermal",
        "absorbed",
        "lossless",
        "porous",
        "bulk",
        "air",
    );
    const order = raw.hz.map((_, i) => i).sort((i, j) => raw.hz[i] - raw.hz[j]);
    const column = name => order.map(i => Math.max(raw[name][i], 0));
    const parts = [
        ["transmitted", BLUE, "leaves as sound"],
        ["viscous", ORANGE, "friction at the walls"],
        ["thermal", VIOLET, "heat into the walls"],
        ["absorbed", GREEN, "screens and linings"],
        ["porous", "#c9a227", "porous filling"],
        ["bulk", "#c2255c", "regions with a loss factor"],
        ["air", "#22a7c4", "the air's own absorption"],
    ].filter(([name]) => peakOf(raw[name]) > 0);
    if (!parts.length || order.length < 2) return [];
    const x = column("hz");
    const total = parts.map(([name]) => column(name)).reduce((sum, watts) => sum.map((value, i) => value + watts[i]));
    let below = x.map(() => 0);
    const shares = parts.map(([name, colour, label]) => {
        const base = below;
        below = column(name).map((watts, i) => base[i] + 100 * (watts / total[i] || 0));
        return {label, colour, x, y: below, base};
    });
    const level = (label, watts, look) => ({label, x, y: watts.map(value => decibels(value) / 2), ...look});
    const levels = parts.map(([name, colour, label]) => level(label, column(name), {colour}));
    if (raw.lossless[0] > 0)
        levels.push(level("would leave without wall losses", column("lossless"), {colour: GREY, dashed: true}));
    const axis = frequencyAxis(summary);
    return [
        card(
            "Where the power goes",
            "Out of the device, or into heat inside it.",
            6,
            plot({
                x: axis,
                y: {label: "Share (%)", range: [0, 100], format: share => `${fixed(share, 1)} %`},
                series: shares,
            }),
        ),
        card(
            "Power",
            `For the whole device and an input with a peak of ${unitInput(summary.source_unit)}.`,
            6,
            plot({
                x: axis,
                y: {
                    label: "Power (dB re 1 W)",
                    least: 6,
                    depth: 80,
                    format: level => `${inDecibels(level)} re 1 W`,
                    aside: level => `${rounded(10 ** (level / 10), 4)} W`,
                },
                series: levels,
                zones: zonesOf(summary),
            }),
        ),
    ];
}
