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

// A bare number gets the unit that the case reads it in.
const valuesOf = (study, {values}) =>
    values.map((value, k) =>
        study.units[k] && Number.isFinite(Number(value)) ? `${value}\u00a0${prettyUnit(study.units[k])}` : value,
    );

function unpackVariants(study, parts) {
    return study.variants.map((row, i) => ({
        ...row,
        ...parts[i],
        values: valuesOf(study, row),
        label: valuesOf(study, row)
            .map((value, k) => `${study.keys[k].split(".").at(-1)} ${value}`)
            .join(", "),
        colour: colourOf(i, study.variants.length),
        channels: (parts[i]?.channels ?? []).map(packed => ({
            ...packed,
            unit: prettyUnit(packed.unit),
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
            variant,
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

// One scale for all variants, from the one that reaches highest.
function quantityAmong(variants, name) {
    const channels = variants.map(variant => channelOf(variant, name)).filter(channel => channel?.curve);
    return channels.length ? quantityOf(channels.reduce((a, b) => (topLevel(b) > topLevel(a) ? b : a))) : null;
}

// A long legend keeps the chosen variant, and even steps through the others.
function legendAmong(variants, series) {
    const stride = Math.ceil(variants.length / 12);
    const place = one => (one.variant ? variants.indexOf(one.variant) : variants.length);
    return series
        .filter(one => one.bold || place(one) % stride === 0 || place(one) >= variants.length - 1)
        .sort((a, b) => place(a) - place(b));
}

function overlayCards(variants, chosen, name) {
    const shown = variants.filter(variant => channelOf(variant, name)?.curve);
    if (!shown.length) return [];
    const band = [Math.min(...shown.map(one => one.band_hz[0])), Math.max(...shown.map(one => one.band_hz[1]))];
    const x = frequencyAxis({band_hz: band});
    const read = shown.length > 8 ? readNearest : undefined;
    const quantity = quantityAmong(variants, name);
    const levels = overlay(variants, chosen, name, ({curve}) => curve.level.map(quantity.of));
    const {measured} = channelOf(shown[0], name);
    if (measured)
        levels.push({
            label: "measured",
            colour: "var(--ink)",
            dashed: true,
            x: measured.hz,
            y: measured.level.map(quantity.of),
        });
    const phases = overlay(variants, chosen, name, ({curve}) => curve.phase).map(one => ({...one, wraps: true}));
    const drawn = (y, series, height) => plot({x, y, series, height, read, legend: legendAmong(variants, series)});
    return [
        card(quantity.title, `${quantity.note} ${ZOOM_HELP}`, 12, drawn(quantity.axis, levels, 360)),
        card("Phase", "", 7, drawn(phaseAxis, phases)),
    ];
}

// Each is a heading, and what a variant has under it. One that is empty throughout is left out.
function figureColumns(study, variants, receiver) {
    const unsure = variants.some(variant => variant.pitch_from?.includes("flue_pitch"));
    const quantity = quantityAmong(variants, receiver);
    const inHertz = hz => hz && `${fixed(hz, 1)}\u00a0Hz`;
    const peak = one => one && `${inHertz(one.frequency_hz)}, Q\u00a0${one.q ? rounded(one.q) : "∞"}`;
    const pitch = (name, cents) => name && `${name} ${signed(cents, 1)}\u00a0cents`;
    const known = (value, text) => Number.isFinite(value) && text;
    const missed = (miss, unit) => (unit === "cents" ? signed(miss, 1) : rounded(miss)) + (unit && `\u00a0${unit}`);
    return [
        [unsure ? "Pitch with a reed" : "Pitch", one => pitch(one.pitch, one.cents)],
        ["Pitch with a flue", one => unsure && pitch(one.flue_pitch, one.flue_cents)],
        ...study.goals.map(({goal, unit}, g) => [
            `Miss: ${goal}`,
            one => known(one.misses[g], missed(one.misses[g], unit)),
        ]),
        ...count(3, k => [`Resonance ${k + 1}`, one => peak(one.resonances[k])]),
        ...count(3, k => [`Dip ${k + 1}`, one => inHertz(one.dips[k]?.frequency_hz)]),
        ["Highest", one => quantity && quantity.axis.format(quantity.of(one.peak_db))],
        ["At", one => inHertz(one.peak_hz)],
        [
            `In study.csv (${quantity?.fileUnit.replaceAll(" ", "\u00a0") ?? "dB"})`,
            one => (!quantity || quantity.isConverted) && fixed(one.peak_db, 2),
        ],
        ["Directivity index", one => known(one.directivity_db, inDecibels(one.directivity_db))],
        ["Beamwidth", one => known(one.beamwidth_deg, `${fixed(one.beamwidth_deg, 1)}°`)],
        ["Vertical beamwidth", one => known(one.vertical_beamwidth_deg, `${fixed(one.vertical_beamwidth_deg, 1)}°`)],
    ].filter(([, cellOf]) => variants.some(variant => !variant.error && cellOf(variant)));
}

function tableCard(study, variants, choose) {
    const receiver = variants.find(variant => variant.receiver)?.receiver;
    const figures = figureColumns(study, variants, receiver);
    const rows = variants.map(variant => {
        const [value, ...others] = variant.values;
        variant.button = html("button", {onclick: () => choose(variant)}, swatch(variant.colour), value);
        if (variant.error) return [value, ...others, ...figures.map(() => "–"), "failed"];
        const link = html("a", {href: `${encodeURIComponent(variant.folder)}/report.html`}, "report");
        return [variant.button, ...others, ...figures.map(([, cellOf]) => cellOf(variant) || "–"), link];
    });
    const keys = study.keys.map(key => key.replaceAll(".", ".\u200b"));
    const list = table([...keys, ...figures.map(([head]) => head), ""], rows, "wide");
    const where = receiver ? `At the receiver “${receiver}”. ` : "";
    const note = `${where}Choose a variant to mark its curve and to hear it.`;
    return card("Variants", note, 12, list);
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
    if (channel && !kindOf(channel).sounds) return null;
    if (!channel?.samples || variant.sample_rate > 384000)
        return card("Listen", `The page has no sound for ${variant.label} at this receiver.`, 5);
    const node = listenCard(variant, {...channel, samples: new Float32Array(bytesOf(channel.samples))});
    node.querySelector("h2").append(` to ${variant.label}`);
    return node;
}

function build() {
    const [study, parts] = ["summary", "curves"].map(pageData);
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
        const [level, phase] = overlayCards(variants, chosen, name);
        const all = inRows(level, overview, phase, soundCard(chosen, name));
        variants.forEach(variant => variant.button.setAttribute("aria-pressed", variant === chosen));
        // The table stays where it is, so that it keeps its scrolling and the keyboard's focus.
        for (const old of [...cards.children]) if (old !== overview) old.remove();
        overview.before(...all.slice(0, all.indexOf(overview)));
        overview.after(...all.slice(all.indexOf(overview) + 1));
    }
    cards.append(overview);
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
