// The notes that an instrument played, and a loud device's distortion.

const LEVEL_COLOURS = ["#2a78d6", "#e0802b", "#2f9e6b", "#c9457f", "#7a5fd0", "#8a8a3a"];

function notesCard(summary) {
    const rows = summary.notes
        .slice(0, 500)
        .map(note => [
            fixed(note.start_s, 2),
            note.name ?? "–",
            note.pitch_hz ? fixed(note.pitch_hz, 2) : "does not sound",
            note.nearest ?? "–",
            fixed(note.cents, 1),
            fixed(note.level_db, 1),
            rounded(note.pressure_pa, 4),
            rounded(note.threshold_pa, 4),
        ]);
    const heads = ["Start (s)", "Note", "Pitch (Hz)", "Nearest", "Cents", "dB SPL", "Breath (Pa)", "Sounds from (Pa)"];
    const note = "Each is measured near its end. The level is at the first receiver that hears the sound.";
    return card("Notes", note, 12, table(heads, rows));
}

// The spectrum of the end of a held note, or of as much of it as the page has.
function timbreCard(summary, channel) {
    const size = Math.min(powerOfTwo(summary.sample_rate / 4), powerOfTwo(channel.samples.length) / 4);
    if (summary.notes.length > 1 || size < 256) return null;
    const taper = i => Math.sin((Math.PI * i) / size) ** 4;
    const windowed = channel.samples.slice(-size).map((value, i) => value * taper(i));
    const [re, im] = spectrumOf(windowed, size);
    const pressure = channel.unit === "Pa";
    const unit = pressure ? "dB SPL" : `dB re 1 ${channel.unit}`;
    const factor = 16 / 3 / size / Math.SQRT2 / (pressure ? 20e-6 : 1);
    const top = Math.min(summary.band_hz[1], 20 * (summary.notes[0].pitch_hz ?? Infinity));
    const x = count(Math.floor((top * size) / summary.sample_rate), k => (k * summary.sample_rate) / size);
    const series = [{x, y: x.map((_, k) => decibels(factor * Math.hypot(re[k], im[k]))), colour: BLUE}];
    return card(
        "Harmonics of the note",
        "The spectrum of its last part.",
        7,
        plot({
            x: {label: "Frequency (Hz)", range: [0, top], format: hz => hertz(hz)},
            y: {
                label: `Level (${unit})`,
                range: fitRange(series, [0, top], {depth: 90}),
                format: level => `${fixed(level, 1)} ${unit}`,
            },
            series,
        }),
    );
}

function distortionCards(summary, channel, span) {
    const rows = channel.distortion.toSorted((a, b) => a.frequency_hz - b.frequency_hz);
    const amplitudes = [...new Set(rows.map(row => row.amplitude))].sort((a, b) => a - b);
    const frequencies = [...new Set(rows.map(row => row.frequency_hz))];
    const drive = amplitude => `${rounded(amplitude)} ${prettyUnit(summary.source_unit)}`;
    const colour = k => LEVEL_COLOURS[k % LEVEL_COLOURS.length];
    const line = (label, k, own, key, valueOf) => ({
        label,
        colour: colour(k),
        x: own.map(row => row[key]),
        y: own.map(valueOf),
        dots: own.length < 2,
    });
    const at = amplitude => rows.filter(row => row.amplitude === amplitude);
    const byLevel = valueOf => amplitudes.map((a, k) => line(`${drive(a)} peak`, k, at(a), "frequency_hz", valueOf));
    const logAxis = (label, values, format) => ({
        label,
        log: true,
        range: [values[0] / 1.1, values.at(-1) * 1.1],
        format,
    });
    const hz = {...logAxis("Frequency (Hz)", frequencies, hertz), zoom: FREQUENCY_ZOOM};
    const chart = (title, note, width, x, label, unit, series, aside) => {
        const y = {label: `${label} (${unit})`, format: value => `${rounded(value, 4)} ${unit}`, aside};
        const limits = unit === "%" ? {fromZero: true} : {least: 1, depth: 100};
        return card(title, note, width, plot({x, y: {...y, ...limits}, series, height: 280}));
    };
    const pressure = channel.unit === "Pa";
    const level = peak => (peak > 0 ? decibels(pressure ? peak / Math.SQRT2 / 20e-6 : peak) : NaN);
    const loudest = amplitudes.at(-1);
    const harmonics = ["Fundamental", "Second", "Third", "Fourth", "Fifth"].map((label, k) =>
        line(label, k, at(loudest), "frequency_hz", row => level(row.harmonics[k])),
    );
    const stride = Math.ceil(frequencies.length / LEVEL_COLOURS.length);
    const byFrequency = frequencies
        .filter((_, i) => i % stride === 0)
        .map((f, k) => {
            const own = rows.filter(row => row.frequency_hz === f).sort((a, b) => a.amplitude - b.amplitude);
            return line(hertz(f, 3), k, own, "amplitude", row => 100 * row.thd);
        });
    const levels = logAxis(`Peak drive (${summary.source_unit})`, amplitudes, drive);
    const only = amplitudes.length > 1 ? "" : ` The drive is ${drive(loudest)} peak.`;
    const thd = `The second to the fifth harmonic together, against the fundamental.${only}`;
    const unit = pressure ? "dB SPL" : `dB re 1 ${channel.unit} peak`;
    const reference = pressure ? Math.SQRT2 * 20e-6 : 1;
    const inFile = db => `a peak of ${rounded(reference * 10 ** (db / 20), 4)} ${channel.unit} in the CSV file`;
    const shortfall = "How far the fundamental falls short of a linear device's.";
    return {
        lead: chart(
            "Harmonic distortion",
            thd,
            span,
            hz,
            "THD",
            "%",
            byLevel(row => 100 * row.thd),
            value => `${rounded(value / 100, 4)} in the CSV file`,
        ),
        rest: [
            chart(
                `Harmonics at ${drive(loudest)}`,
                "Against the frequency of the drive.",
                6,
                hz,
                "Level",
                unit,
                harmonics,
                inFile,
            ),
            chart(
                "Compression",
                shortfall,
                6,
                hz,
                "Loss",
                "dB",
                byLevel(row => row.compression_db),
            ),
            amplitudes.length > 1 && chart("Distortion against level", "", 5, levels, "THD", "%", byFrequency),
        ],
    };
}
