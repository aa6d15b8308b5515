// A polar receiver: its level against angle and frequency, and its directivity index.

const POLAR_RANGE_DB = [-30, 6];
const POLAR_COLOURS = [
    [13, 8, 60],
    [60, 50, 150],
    [35, 120, 170],
    [40, 175, 140],
    [190, 215, 70],
    [255, 190, 50],
    [215, 50, 40],
];

function polarColour(level) {
    const [low, high] = POLAR_RANGE_DB;
    const place = clamp((level - low) / (high - low), 0, 1) * (POLAR_COLOURS.length - 1);
    const first = Math.min(Math.floor(place), POLAR_COLOURS.length - 2);
    return POLAR_COLOURS[first].map((value, k) => value + (place - first) * (POLAR_COLOURS[first + 1][k] - value));
}

// The level against that on the axis, as a function of frequency and angle.
function polarLevels(polar, arc) {
    const {hz, axis, angles} = polar;
    const levels = polar.levels.slice(arc * angles.length * hz.length);
    return (frequency, degrees) => {
        const column = nearestIndex(hz, frequency);
        const above = clamp(angles.findLastIndex(angle => angle <= degrees) + 1, 1, angles.length - 1);
        const t = clamp((degrees - angles[above - 1]) / (angles[above] - angles[above - 1]), 0, 1);
        return (
            (1 - t) * levels[(above - 1) * hz.length + column] + t * levels[above * hz.length + column] - axis[column]
        );
    };
}

function polarMap(summary, polar, arc) {
    const levelAt = polarLevels(polar, arc);
    const [low, high] = summary.band_hz;
    const [least, greatest] = [polar.angles[0], polar.angles.at(-1)];
    const canvas = html("canvas", {width: 480, height: 181});
    const pixels = new ImageData(canvas.width, canvas.height);
    for (let row = 0, at = 0; row < canvas.height; row++) {
        const degrees = greatest - ((greatest - least) * (row + 0.5)) / canvas.height;
        for (let column = 0; column < canvas.width; column++, at += 4)
            pixels.data.set(
                [...polarColour(levelAt(low * (high / low) ** ((column + 0.5) / canvas.width), degrees)), 255],
                at,
            );
    }
    canvas.getContext("2d").putImageData(pixels, 0, 0);
    const href = canvas.toDataURL();
    const draw = frame =>
        svg("image", {
            href,
            x: frame.x(low),
            y: frame.top,
            width: frame.x(high) - frame.x(low),
            height: frame.bottom - frame.top,
            preserveAspectRatio: "none",
        });
    const read = (spec, frame, px, py) => {
        const hz = frame.x.invert(px);
        const degrees = polar.angles[nearestIndex(polar.angles, frame.y.invert(py))];
        return {px, text: `${hertz(hz)}, ${rounded(degrees)}°\n${inDecibels(levelAt(hz, degrees))}`};
    };
    const y = {label: "Angle (degrees)", range: [least, greatest], step: greatest > 90 ? 60 : 30};
    return plot({x: frequencyAxis(summary), y, height: 270, draw, read});
}

function polarCards(summary, packed, distance) {
    const polar = {
        ...columns(packed.rows, "hz", "axis", "index"),
        ...columns(packed.angles, "angles"),
        ...columns(packed.levels, "levels"),
    };
    const legend = () =>
        html(
            "div",
            {class: "legend"},
            count(7, k => POLAR_RANGE_DB[0] + 6 * k).map(level =>
                html("span", {}, swatch(`rgb(${polarColour(level).join(",")})`), `${rounded(level)} dB`),
            ),
        );
    const maps = ["Horizontal", "Vertical"].map((name, arc) =>
        card(
            `${name} arc`,
            `The level at ${withLength(distance)}, against that on the axis.`,
            6,
            polarMap(summary, polar, arc),
            legend(),
        ),
    );
    const baffle = polar.angles.at(-1) > 90 ? "" : " The baffle alone gives 3 dB.";
    const note = `From the two arcs, at ${withLength(distance)}.${baffle}`;
    const index = plot({
        x: frequencyAxis(summary),
        y: {label: "Directivity index (dB)", least: 6, format: inDecibels},
        series: [{x: polar.hz, y: polar.index, colour: BLUE, dots: polar.hz.length < 25}],
        zones: zonesOf(summary),
    });
    return [...maps, card("Directivity index", note, 12, index)];
}
