// The pressure moving through the device: over time, or round the cycle of one frequency.

const MOTION_FRAMES_PER_S = 15;
const MOTION_CYCLE_MS = 2000;

// A byte holds the root of a value's share of its frame's peak.
function unpackFrame(base64) {
    return Float32Array.from(new Uint8Array(bytesOf(base64)), byte => (byte / 127 - 1) * Math.abs(byte / 127 - 1));
}

function deviceWithSection(picture, section) {
    const device = unpackDevice(picture);
    if (!section) return device;
    const {points, pieces} = unpackDevice({...picture, ...section, patches: [{end: Infinity}]});
    const corners = pieces.map(piece => piece.corners.map(i => i + device.points.length));
    return {...device, points: device.points.concat(points), section: corners};
}

// The shares at a phase, which is 0 when the pressure at the loudest point is at its top.
function cycleOf(frame) {
    const [re, im] = [frame.re, frame.im].map(unpackFrame);
    const size = i => Math.hypot(re[i], im[i]);
    const loudest = re.reduce((best, _, i) => (size(i) > size(best) ? i : best), 0);
    const start = -Math.atan2(im[loudest], re[loudest]);
    return phase => {
        const [cos, sin] = [Math.cos(start + phase), Math.sin(start + phase)];
        return re.map((value, i) => value * cos - im[i] * sin);
    };
}

// A painted view with its legend. `show` takes each point's share of a peak in pascals.
function pressureView(device, sector) {
    let now = {shares: new Float32Array(device.points.length), peak: 1};
    let lifts = false;
    const describe = share => `${rounded(now.peak * share * (lifts ? share * share : 1), 3)}\u00a0Pa`;
    const startsCut = device.dimension === 3 && openAirOf(device).size > 0; // A part in open air sounds inside.
    device.paint = {shares: now.shares, isPainted: () => true, describe, startsCut};
    const view = deviceView(device, openAirOf(device), sector);
    const legend = html("div");
    const show = next => {
        now = next;
        Object.assign(device.paint, {shares: lifts ? now.shares.map(Math.cbrt) : now.shares, isMoving: now.isMoving});
        legend.replaceChildren(paintLegend(describe));
        view.draw();
    };
    const toggle = () => {
        lift.setAttribute("aria-pressed", (lifts = !lifts));
        show(now);
    };
    const lift = html("button", {"aria-pressed": false, onclick: toggle}, "Lift quiet parts");
    whenSized(view.node, view.draw);
    return {node: view.node, legend, lift, show};
}

function timeControls(view, frames) {
    const peak = peakOf(frames.map(frame => frame.peak));
    let [index, first, isMoving] = [0, 0, false];
    const choice = slider("Time", frames.length, k => {
        const frame = frames[(index = k)];
        view.show({shares: unpackFrame(frame.re).map(share => (share * frame.peak) / peak || 0), peak, isMoving});
        return `At ${rounded(1e3 * frame.seconds, 5)}\u00a0ms`;
    });
    const play = playButton(ms => {
        if (!isMoving) first = index;
        isMoving = ms !== null;
        const next = isMoving ? (first + Math.floor((ms * MOTION_FRAMES_PER_S) / 1e3)) % frames.length : index;
        if (next !== index || !isMoving) choice.set(next);
    });
    choice.set(frames.findIndex(frame => frame.peak === peak));
    return {...choice, play};
}

function frequencyControls(view, frames, summary) {
    let [cycle, peak, ms] = [null, 0, null];
    const show = () => view.show({shares: cycle((2 * Math.PI * ms) / MOTION_CYCLE_MS), peak, isMoving: ms !== null});
    const choice = slider("Frequency", frames.length, k => {
        [cycle, peak] = [cycleOf(frames[k]), frames[k].peak];
        show();
        return `At ${hertz(frames[k].hz, 5)}, for a peak of ${unitInput(summary.source_unit)}`;
    });
    return {...choice, play: playButton(time => ((ms = time), show()))};
}

// Gives {card, has(hz, q), show(hz)}: the last two are for the resonances.
function motionOf(picture, summary, {section, frames}) {
    const view = pressureView(deviceWithSection(picture, section), summary.sector);
    const sorted = key => frames.filter(frame => key in frame).sort((a, b) => a[key] - b[key]);
    const [tones, times] = [sorted("hz"), sorted("seconds")];
    const modes = [
        tones.length > 0 && {label: "By frequency", make: () => frequencyControls(view, tones, summary)},
        times.length > 0 && {label: "Over time", make: () => timeControls(view, times)},
    ].filter(Boolean);
    if (summary.job === "run") modes.reverse();
    const holder = html("div");
    let controls;
    const buttons = choices(
        modes.map(mode => mode.label),
        chosen => {
            controls = modes[chosen].make();
            holder.replaceChildren(
                html("div", {class: "controls"}, controls.play, controls.input, view.lift),
                controls.label,
            );
        },
    );
    const where = section ? "In the section" : "On the walls";
    const note = `${where}: orange is above the air's pressure at rest, and blue below. Drag to turn it.`;
    const switches = modes.length > 1 && html("div", {class: "choices"}, buttons);
    const node = card(
        "Pressure in the device",
        note,
        summary.job === "run" ? 12 : 7,
        switches,
        view.node,
        view.legend,
        holder,
    );
    const nearest = hz =>
        nearestIndex(
            tones.map(frame => frame.hz),
            hz,
        );
    return {
        card: node,
        has: (hz, q) => tones.length > 0 && Math.abs(tones[nearest(hz)].hz / hz - 1) < 0.06 / (q ?? Infinity) + 2e-6,
        show: hz => {
            if (buttons[0].getAttribute("aria-pressed") === "false") buttons[0].click();
            controls.set(nearest(hz));
            node.scrollIntoView({block: "nearest"});
        },
    };
}
