// The walls, painted by what taking material away there does.

// Of what is no wall. It lies off the scale of the paint.
const UNPAINTED_COLOUR = [110, 165, 130];

// Sharp edges reach far beyond the rest, so the colours end where all but a fiftieth of the points lie.
function colourLimit(values) {
    const sizes = values.map(Math.abs).filter(Boolean);
    return Number((sizes.sort((a, b) => a - b)[Math.floor(0.98 * sizes.length)] ?? 1).toPrecision(2));
}

function sensitivityCard(picture, summary, title, unit, base64) {
    const values = Array.from(new Float32Array(bytesOf(base64)));
    const limit = colourLimit(values);
    const device = unpackDevice(picture);
    const isPainted = patch => patch.kind === "wall";
    for (const patch of device.patches) patch.colour = UNPAINTED_COLOUR;
    const describe = share => `${share > 0 ? "+" : ""}${rounded(share * limit, 2)}\u00a0${unit}`;
    device.paint = {shares: values.map(value => value / limit), isPainted, describe};
    const view = deviceView(device, openAirOf(device), summary.sector);
    whenSized(view.node, view.draw);
    const hasOthers = device.pieces.some(({patch}) => !["wall", "exterior"].includes(device.patches[patch].kind));
    const green = hasOthers ? " Green is no wall." : "";
    const note = `For each mm³ taken from the wall there. Orange raises it, and blue lowers it.${green}`;
    return card(title, note, summary.sensitivity.resonance_hz ? 6 : 12, view.node, paintLegend(describe));
}

function sensitivityCards(picture, summary, packed) {
    const {receiver, frequency_hz: hz, resonance_hz: resonance, is_dip: isDip} = summary.sensitivity;
    const pitch = `Carving and the ${isDip ? "dip" : "resonance"} of “${receiver}” at ${hertz(resonance, 5)}`;
    const level = `Carving and the level of “${receiver}” at ${hertz(hz, 5)}`;
    return [
        packed.cents && sensitivityCard(picture, summary, pitch, "cents", packed.cents),
        sensitivityCard(picture, summary, level, "dB", packed.db),
    ];
}
