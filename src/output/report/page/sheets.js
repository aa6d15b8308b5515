// A sheet's modes in vacuum and its motion in the air; and a receiver's thermal noise.

const sharesOf = base64 => Array.from(new Uint16Array(bytesOf(base64)), value => value / 32767 - 1);

// An axisymmetric sheet is drawn as its section, on both sides of the axis. Any other is seen from above, at a slant.
function sheetProjection({corner_count: corners, x, y, z, nx, ny, nz}) {
    if (corners === 2) return ([across, up]) => [across, up, 0];
    const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    const cross = (a, b) => count(3, d => a[(d + 1) % 3] * b[(d + 2) % 3] - a[(d + 2) % 3] * b[(d + 1) % 3]);
    const unit = v => v.map(value => value / Math.hypot(...v));
    const sum = [nx, ny, nz].map(values => values.reduce((a, b) => a + b));
    const facing = Math.hypot(...sum) > 0.05 * x.length ? unit(sum) : [nx[0], ny[0], nz[0]];
    const largest = facing.findIndex(value => Math.abs(value) === peakOf(facing));
    const top = facing.map(value => value * Math.sign(facing[largest]));
    const away = unit(
        cross(
            top,
            count(3, d => +(d === (largest + 1) % 3)),
        ),
    );
    const right = cross(away, top);
    const [sin, cos] = [Math.sin(0.6), Math.cos(0.6)];
    return p => [dot(p, right), sin * dot(p, away) + cos * dot(p, top), cos * dot(p, away) - sin * dot(p, top)];
}

// Gives a canvas, and a function that shows a motion on it: real and imaginary parts up to 1, for each
// point along its normal or along the three axes.
function sheetCanvas(sheet, title) {
    const canvas = html("canvas", {style: "width:100%;height:260px;display:block", role: "img", "aria-label": title});
    const project = sheetProjection(sheet);
    const sides = sheet.corner_count === 2 ? [1, -1] : [1];
    const placeOf = (p, side, [dx, dy, dz]) => project([side * (sheet.x[p] + dx), sheet.y[p] + dy, sheet.z[p] + dz]);
    const normalOf = p => [sheet.nx[p], sheet.ny[p], sheet.nz[p]];
    const atRest = sides.flatMap(side => sheet.x.map((_, p) => placeOf(p, side, [0, 0, 0])));
    const [low, high] = [Math.min, Math.max].map(pick =>
        count(2, d => atRest.reduce((a, p) => pick(a, p[d]), atRest[0][d])),
    );
    const swing = 0.05 * Math.max(high[0] - low[0], high[1] - low[1]);
    const pieces = count(sheet.corners.length / sheet.corner_count, k =>
        sheet.corners.slice(k * sheet.corner_count, (k + 1) * sheet.corner_count),
    ).sort((a, b) => atRest[b[0]][2] - atRest[a[0]][2]);
    const colourOf = value => {
        const far = value < 0 ? [40, 100, 210] : [225, 85, 30];
        return `rgb(${far.map(part => Math.round(185 + Math.min(1, Math.abs(value)) * (part - 185))).join(",")})`;
    };
    let motion = null;
    const draw = phase => {
        const [width, height] = [canvas.clientWidth, canvas.clientHeight].map(size => size * devicePixelRatio);
        Object.assign(canvas, {width, height});
        const zoom = Math.min(width / (high[0] - low[0] + 2.4 * swing), height / (high[1] - low[1] + 2.4 * swing));
        const pen = canvas.getContext("2d");
        const now = count(
            motion.length / 2,
            i => motion[2 * i] * Math.cos(phase) - motion[2 * i + 1] * Math.sin(phase),
        );
        const isFlat = now.length === sheet.x.length;
        const shifts = sheet.x.map((_, p) => (isFlat ? normalOf(p).map(n => n * now[p]) : now.slice(3 * p, 3 * p + 3)));
        const values = shifts.map((shift, p) => normalOf(p).reduce((sum, n, d) => sum + n * shift[d], 0));
        const trace = (piece, side, scale) => {
            pen.beginPath();
            for (const p of piece) {
                const [across, up] = placeOf(
                    p,
                    side,
                    shifts[p].map(part => scale * part),
                );
                pen.lineTo(
                    width / 2 + zoom * (across - (low[0] + high[0]) / 2),
                    height / 2 - zoom * (up - (low[1] + high[1]) / 2),
                );
            }
        };
        for (const side of sides)
            for (const piece of pieces) {
                if (sides.length === 2)
                    (trace(piece, side, 0),
                        (pen.lineWidth = devicePixelRatio),
                        (pen.strokeStyle = "#8888"),
                        pen.stroke());
                trace(piece, side, swing);
                pen.lineWidth = (sides.length === 2 ? 3 : 0.6) * devicePixelRatio;
                pen.lineCap = "round";
                pen.fillStyle = pen.strokeStyle = colourOf(piece.reduce((sum, p) => sum + values[p], 0) / piece.length);
                pen.fill();
                pen.stroke();
            }
    };
    const moves = playButton(ms => draw(ms / 300));
    whenSized(canvas, () => draw(0));
    return {canvas, moves, show: chosen => ((motion = chosen), draw(0))};
}

// A picture, and a slider that chooses among the motions.
function sheetCard(sheet, title, note, motions, describe) {
    const {canvas, moves, show} = sheetCanvas(sheet, title);
    const {input, label} = slider(title, motions.length, k => {
        show(sharesOf(motions[k].values));
        return describe(motions[k], k);
    });
    return card(title, note, 6, canvas, html("div", {class: "controls"}, moves, input), label);
}

function sheetCards(summary, packed) {
    if (!packed.points) return [];
    const sheet = {
        ...packed,
        ...columns(packed.points, "x", "y", "z", "nx", "ny", "nz"),
        corners: Array.from(new Uint16Array(bytesOf(packed.corners))),
    };
    const colours = "Orange moves into the air, and blue out of it. The motion is drawn far too large.";
    const slider = "With the air on it, at the frequency that the slider chooses.";
    const ofMode = ({hz}, k) => `Mode ${k + 1}, at ${hertz(hz, 5)}`;
    const ofMotion = ({hz, peak_m: peak}) =>
        `At ${hertz(hz)} it moves by up to ${withPrefix(peak, "m")} for ${unitInput(summary.source_unit)}`;
    return [
        sheetCard(sheet, `Modes of ${sheet.name} in vacuum`, colours, sheet.modes, ofMode),
        sheet.motions.length > 0 && sheetCard(sheet, `How ${sheet.name} moves`, slider, sheet.motions, ofMotion),
    ];
}

const NOISE_CAUSES = {
    viscous: "the air's friction",
    thermal: "heat at the walls",
    screens: "screens and linings",
    filling: "foam and absorption",
    radiation: "open ends",
    mechanical: "damping of moving parts",
    electrical: "resistors and coils",
};

function noiseCard(summary, channel) {
    const {noise, noise_dba: referred} = channel;
    const causes = Object.keys(NOISE_CAUSES);
    const curve = columns(channel.noise_curve, "hz", ...causes);
    const total = curve.hz.map((_, i) => decibels(Math.hypot(...causes.map(cause => curve[cause][i]))));
    const colours = [BLUE, ORANGE, GREEN, VIOLET];
    const largest = causes
        .filter(cause => noise.shares[cause] >= 0.005)
        .sort((a, b) => noise.shares[b] - noise.shares[a])
        .slice(0, colours.length);
    const series = [
        {label: "all together", x: curve.hz, y: total, colour: GREY, bold: true, dots: curve.hz.length < 25},
        ...largest.map((cause, k) => ({
            label: `${NOISE_CAUSES[cause]}, ${percent(noise.shares[cause])}`,
            x: curve.hz,
            y: curve[cause].map(decibels),
            colour: colours[k],
        })),
    ];
    const heard =
        channel.source_unit === "Pa" && referred !== null
            ? ` A sound of ${fixed(referred, 1)}\u00a0dB(A) at the source would give as much.`
            : noise.spl_dba
              ? ` That is ${fixed(noise.spl_dba, 1)}\u00a0dB(A).`
              : "";
    const note = noise.rms
        ? `${withPrefix(noise.rms, noise.unit)} rms over the band.${heard} The shares are A-weighted.`
        : "";
    const y = {
        label: `Noise (dB re 1 ${noise.unit}/√Hz)`,
        least: 10,
        depth: 60,
        format: level => `${inDecibels(level)} re 1 ${noise.unit}/√Hz`,
        aside: level => `${rounded(10 ** (level / 20), 4)} ${noise.unit}/√Hz in the CSV file`,
    };
    return card("Thermal noise", note, 12, plot({x: frequencyAxis(summary), y, series}));
}
