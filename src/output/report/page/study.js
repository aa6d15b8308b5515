// The page of a study: every variant's curves over each other, the table, and the players.

const ORDERED = ["#3b4cc0", "#2b8cbe", "#1fa187", "#7ab32e", "#e0a100", "#e8642b", "#c2255c"];

// Neighbours in the list get neighbouring colours, so that a trend shows.
function colourOf(index, total) {
    if (total <= 4) return [BLUE, ORANGE, GREEN, VIOLET][index];
    const place = (index / (total - 1)) * (ORDERED.length - 1);
    const first = Math.min(Math.floor(place), ORDERED.length - 2);
    const channel = (hex, k) => parseInt(hex.slice(1 + 2 * k, 3 + 2 * k), 16);
    const mixed = k =>
        channel(ORDERED[first], k) * (first + 1 - place) + channel(ORDERED[first + 1], k) * (place - first);
    return `rgb(${count(3, k => Math.round(mixed(k))).join(",")})`;
}

function unpackVariants(study, parts) {
    return study.variants.map((row, i) => ({
        ...row,
        ...parts[i],
        label: row.values.join(", "),
        colour: colourOf(i, study.variants.length),
        channels: (parts[i]?.channels ?? []).map(packed => ({
            ...packed,
            unit: packed.unit.replace("^3", "³"),
            curve: packed.curve && unpackCurve(packed.curve),
            measured: packed.measured_curve && unpackCurve(packed.measured_curve),
        })),
    }));
}

const channelOf = (variant, name) => variant.channels.find(channel => channel.name === name);

// The chosen variant comes first, so that it lies on top and leads the read-out.
function overlay(variants, chosen, name, valueOf) {
    return [chosen, ...variants.filter(variant => variant !== chosen)]
        .filter(variant => channelOf(variant, name)?.curve)
        .map(variant => ({
            label: variant.label,
            colour: variant.colour,
            bold: variant === chosen,
            x: channelOf(variant, name).curve.hz,
            y: valueOf(channelOf(variant, name), variant),
        }));
}

// With many curves, the read-out names only the one nearest to the pointer.
function readNearest(spec, frame, px, py) {
    const away = ({x, y}) => Math.abs(frame.y(y[nearestIndex(x, frame.x.invert(px))]) - py);
    const nearest = spec.series.reduce((best, one) => (away(one) < away(best) ? one : best));
    const {px: at, text} = readSeries({...spec, series: [nearest]}, frame, px);
    return {px: at, text: `${nearest.label}\n${text}`};
}

function overlayCards(variants, chosen, name) {
    const shown = variants.filter(variant => channelOf(variant, name)?.curve);
    if (!shown.length) return [];
    const band = [Math.min(...shown.map(one => one.band_hz[0])), Math.max(...shown.map(one => one.band_hz[1]))];
    const x = frequencyAxis({band_hz: band});
    const read = shown.length > 8 ? readNearest : readSeries;
    const {label, offset} = levelScale(channelOf(shown[0], name));
    const levels = overlay(variants, chosen, name, ({curve}) => curve.level.map(level => level + offset));
    const {measured} = channelOf(shown[0], name);
    if (measured)
        levels.push({
            label: "measured",
            colour: "var(--ink)",
            dashed: true,
            x: measured.hz,
            y: measured.level.map(level => level + offset),
        });
    const phases = overlay(variants, chosen, name, ({curve}) => curve.phase).map(one => ({...one, wraps: true}));
    const level = {label: `Level (${label})`, least: 6, depth: 100, format: inDecibels};
    const phase = {label: "Phase (degrees)", range: [-195, 195], step: 90, format: value => `${fixed(value, 1)}°`};
    const [levelPlot] = plot({x, y: level, height: 360, series: levels, read});
    const [phasePlot] = plot({x, y: phase, series: phases, read});
    return [
        card("Level", "Drag along a plot to zoom in; double-click to zoom out.", 12, levelPlot),
        card("Phase", "", 7, phasePlot),
    ];
}

function tableCard(study, variants, choose) {
    const tuned = variants.some(variant => variant.pitch);
    const unsure = variants.some(variant => variant.pitch_from?.includes("flue_pitch"));
    const first = variants.find(variant => variant.channels.length);
    const {label, offset} = first ? levelScale(first.channels[0]) : {label: "dB", offset: 0};
    const peak = ({frequency_hz: hz, q}) => `${fixed(hz, 1)} (Q\u00a0${q ? rounded(q) : "∞"})`;
    const rows = variants.map(variant => {
        const [value, ...others] = variant.values;
        const button = html("button", {onclick: () => choose(variant)}, swatch(variant.colour), value);
        variant.button = button;
        if (variant.error) return [value, ...others, ...count(4 + 2 * tuned + 2 * unsure, () => "–"), "failed"];
        return [
            button,
            ...others,
            ...(tuned ? [variant.pitch ?? "–", fixed(variant.cents, 1)] : []),
            ...(unsure ? [variant.flue_pitch ?? "–", variant.flue_pitch ? fixed(variant.flue_cents, 1) : "–"] : []),
            ...count(3, k => (variant.resonances[k] ? peak(variant.resonances[k]) : "–")),
            fixed(variant.peak_db + offset, 2),
            html("a", {href: `${encodeURIComponent(variant.folder)}/report.html`}, "report"),
        ];
    });
    const heads = [
        ...study.keys,
        ...(tuned ? [unsure ? "Pitch with a reed" : "Pitch", "Cents"] : []),
        ...(unsure ? ["Pitch with a flue", "Cents"] : []),
        "First resonance (Hz)",
        "Second",
        "Third",
        `Peak (${label})`,
        "",
    ];
    const receiver = variants.find(variant => variant.receiver)?.receiver;
    const note = `${receiver ? `At the receiver “${receiver}”. ` : ""}Choose a variant to mark its curve and to hear it.`;
    return card("Variants", note, 12, table(heads, rows));
}

function notices(variants) {
    const notice = (title, text) => html("p", {class: "notice"}, html("b", {}, title), text);
    const warned = new Map();
    for (const variant of variants)
        for (const warning of variant.warnings ?? [])
            warned.set(warning, [...(warned.get(warning) ?? []), variant.label]);
    const whom = labels =>
        labels.length === variants.length
            ? ""
            : ` for ${labels[0]}${labels.length > 1 ? ` and ${labels.length - 1} more` : ""}`;
    const all = [
        ...variants.filter(variant => variant.error).map(variant => notice(`${variant.label} failed: `, variant.error)),
        ...[...warned].map(([warning, labels]) => notice(`Warning${whom(labels)}: `, warning)),
    ];
    const rest = all.slice(3);
    return [
        ...all.slice(0, 3),
        rest.length > 0 && html("details", {}, html("summary", {class: "soft"}, `${rest.length} more`), rest),
    ];
}

function soundCard(variant, name) {
    const channel = channelOf(variant, name);
    if (!channel?.samples || variant.sample_rate > 384000)
        return card("Listen", `The page has no sound for ${variant.label} at this receiver.`, 5);
    const node = listenCard(variant, {...channel, samples: new Float32Array(bytesOf(channel.samples))});
    node.querySelector("h2").append(` to ${variant.label}`);
    return node;
}

function build() {
    const [study, parts] = ["summary", "curves"].map(id => JSON.parse(document.getElementById(id).textContent));
    const variants = unpackVariants(study, parts);
    const names = [...new Set(variants.flatMap(variant => variant.channels.map(channel => channel.name)))];
    const cards = html("div", {class: "cards"});
    let chosen = variants.find(variant => !variant.error) ?? variants[0];
    let name;
    const overview = tableCard(study, variants, variant => {
        chosen = variant;
        show();
    });
    function show() {
        const scrolled = overview.lastChild.scrollTop;
        const [level, phase] = overlayCards(variants, chosen, name);
        variants.forEach(variant => variant.button.setAttribute("aria-pressed", variant === chosen));
        cards.replaceChildren(...[level, overview, phase, soundCard(chosen, name)].filter(Boolean));
        overview.lastChild.scrollTop = scrolled;
    }
    const buttons = choices(names, index => {
        name = names[index];
        show();
    });
    const unseen = variants.filter(variant => !variant.error && !variant.channels.length).length;
    const scope = `Study of ${study.keys.join(" and ")} · ${variants.length} variant${variants.length > 1 ? "s" : ""}`;
    document.title = `${study.case} · thinair`;
    fill(document.querySelector("main"), {}, [
        html("header", {}, html("div", {}, html("h1", {}, study.case), html("p", {class: "soft"}, scope))),
        notices(variants),
        html(
            "nav",
            {},
            html("span", {class: "soft"}, "Receiver"),
            buttons,
            unseen > 0 &&
                html(
                    "span",
                    {class: "soft"},
                    `The curves of the last ${unseen} variants are only in their own reports.`,
                ),
        ),
        cards,
        html("footer", {}, `thinair ${study.version}. The numbers are in study.csv, and in each variant's folder.`),
    ]);
}

build();
