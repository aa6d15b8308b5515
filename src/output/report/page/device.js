// The picture of the device: a solid that the reader can turn, or the section of an axisymmetric one.

const KIND_COLOURS = {
    wall: [214, 186, 140],
    lossless: [176, 190, 208],
    symmetry: [204, 214, 226],
    piston: [226, 72, 61],
    driver: [226, 72, 61],
    diaphragm: [240, 140, 50],
    port: [226, 72, 61],
    anechoic: [52, 126, 230],
    release: [30, 178, 205],
    unflanged: [52, 126, 230],
    flanged: [26, 170, 132],
    exterior: [120, 180, 240],
    impedance: [160, 104, 220],
    screen: [222, 92, 176],
    reed: [226, 72, 61],
    lips: [226, 72, 61],
    flue: [226, 72, 61],
    terminal: [226, 72, 61],
    sheet: [240, 140, 50],
    iec711: [160, 104, 220],
};
const WALL_KINDS = ["wall", "lossless", "symmetry", "exterior"];
const colourOf = patch => patch.marking ?? patch.colour ?? KIND_COLOURS[patch.kind] ?? KIND_COLOURS.wall;
const cssColour = patch => `rgb(${colourOf(patch)})`;
const patchLabel = ({label, name, kind}) => label ?? (name === kind ? kind : `${name}: ${kind}`);

// A device may have `paint`: {shares, isPainted(patch), describe(share), startsCut}, with a share from −1 to 1 for each
// point. An axisymmetric one may also have a `section`: triangles that fill it, to be painted too.
const paintOf = (device, p) => (device.paint?.isPainted(device.patches[p]) ? device.paint.shares : null);

function paintLegend(describe) {
    const stops = [-1, 0, 1].map(share => `rgb(${paintColour(share)})`);
    const bar = html("span", {style: `width:120px;height:10px;background:linear-gradient(to right,${stops})`});
    return html(
        "div",
        {class: "legend", style: "align-items:center"},
        html("span", {}, describe(-1)),
        bar,
        describe(1),
    );
}

function unpackDevice(picture) {
    const fractions = new Uint16Array(bytesOf(picture.points));
    const numbers = new Uint16Array(bytesOf(picture.pieces));
    const size = minus(picture.high, picture.low);
    const points = count(fractions.length / 3, i =>
        size.map((span, d) => picture.low[d] + (span * fractions[3 * i + d]) / 65535),
    );
    let patch = 0;
    const pieces = count(numbers.length / 3, t => {
        while (picture.patches[patch].end <= t) patch++;
        return {patch, corners: [numbers[3 * t], numbers[3 * t + 1], numbers[3 * t + 2]]};
    });
    return {...picture, size, points, pieces, patches: picture.patches.map(one => ({...one}))};
}

// The points of the patches that are not hidden; or all, if every patch is.
function shownPoints({points, pieces}, hidden) {
    const shown = new Set(pieces.flatMap(({patch, corners}) => (hidden.has(patch) ? [] : corners)));
    return shown.size ? points.filter((_, i) => shown.has(i)) : points;
}

// The least and the greatest coordinate of the points along each of the matrix's rows.
const extentsOf = (points, matrix = turning(0, 0)) =>
    matrix.map(row =>
        points.reduce(
            ([low, high], p) => [Math.min(low, dot(row, p)), Math.max(high, dot(row, p))],
            [Infinity, -Infinity],
        ),
    );

// A bar of a round length, for so many pixels to the metre.
function scaleBar(zoom, height) {
    const metres = linearTicks([0, 200 / zoom], 4)[1];
    const y = height - 6;
    return [
        svg("path", {d: `M2 ${y - 4}v4h${metres * zoom}v-4`, fill: "none", stroke: "var(--soft)"}),
        svg("text", {x: 8 + metres * zoom, y}, `${millimetres(metres)} mm`),
    ];
}

// The three axes as they lie in a pose, above the scale bar.
function axesMarker(pose, height) {
    const [x, y] = [36, height - 56];
    return [..."xyz"].flatMap((name, d) => {
        const [dx, dy] = [pose[0][d], -pose[1][d]];
        return [
            svg("path", {d: `M${x} ${y}l${22 * dx} ${22 * dy}`, stroke: "var(--soft)", "stroke-width": 1.5}),
            svg("text", {x: x + 30 * dx, y: y + 30 * dy + 4, "text-anchor": "middle"}, name),
        ];
    });
}

const gapMarker = (x, y) =>
    svg("circle", {cx: x, cy: y, r: 8, fill: "none", stroke: "var(--caution)", "stroke-width": 2.5});

const VIEW_KEYS = "The arrow keys read values, and with Shift they turn it.";

// The frame of a view. `read` gives the text for a place in it, and `turn` takes a drag in pixels.
function viewFrame(name, read, turn, ...children) {
    const readout = makeReadout();
    const probe = html("div", {class: "probe", hidden: ""});
    const attributes = {class: "view", tabindex: 0, role: "application", "aria-label": `${name}. ${VIEW_KEYS}`};
    const node = html("div", attributes, ...children, probe, readout);
    let place = null;
    const refresh = () => showReadout(readout, place ? read(...place) : "", ...(place ?? [0, 0]));
    const moveTo = (next, isTyped) => {
        place = next;
        probe.hidden = !isTyped;
        if (isTyped) probe.style.translate = `${next[0]}px ${next[1]}px`;
        refresh();
    };
    const type = event => {
        const arrow = event.target === node && !isShortcut(event) && arrowOf(event);
        if (!arrow) return;
        event.preventDefault();
        const size = [node.clientWidth, node.clientHeight];
        if (event.shiftKey) turn(20 * arrow[0], 20 * arrow[1]);
        else
            moveTo(
                size.map((most, d) => clamp((place?.[d] ?? most / 2) + 6 * arrow[d], 0, most - 1)),
                true,
            );
    };
    const point = event => moveTo(event.target.closest("button") ? null : pointerIn(node, event));
    const events = {
        onpointerdown: point,
        onpointermove: event => (event.buttons ? moveTo(null) : point(event)),
        onpointerleave: event => event.pointerType === "mouse" && moveTo(null),
        onblur: () => moveTo(null),
        onkeydown: type,
    };
    return {node: fill(node, events, []), refresh};
}

// A view is {node, draw}. `pick` may take the patches at a click, the nearest first, and whether it repeats the last.
const deviceView = (device, hidden, sector, pick) =>
    device.dimension === 2 ? axialView(device, hidden, pick) : solidView(device, hidden, {sector, pick});

// The patches that would hide a painted device.
const openAirOf = ({patches}) => new Set(patches.flatMap((patch, p) => (patch.kind === "exterior" ? [p] : [])));

function deviceCard(picture, summary) {
    const device = unpackDevice(picture);
    const hidden = new Set();
    const plane = device.dimension === 2;
    const view = deviceView(device, hidden, summary.sector);
    whenSized(view.node, view.draw);
    const toggle = p => event => {
        if (event.currentTarget.classList.toggle("off")) hidden.add(p);
        else hidden.delete(p);
        view.draw();
    };
    const entries = device.patches.map(
        (patch, p) =>
            patch.end > (device.patches[p - 1]?.end ?? 0) &&
            html("button", {onclick: toggle(p), title: "Show or hide"}, swatch(cssColour(patch)), patchLabel(patch)),
    );
    const gap = device.gap && html("span", {}, html("b", {style: "color:var(--caution)"}, "○ "), "narrowest gap");
    const rest = view.whole ? "; the rest are pale" : "";
    const air = openAirOf(device).size ? "The air in and around it." : "The air inside.";
    const part = summary.sector > 1 ? `One of ${summary.sector} sectors is meshed${rest}.` : air;
    const [length, width] = [device.size[1], 2 * device.high[0]].map(millimetres);
    const note = plane ? `Section of the air, ${length} mm long and ${width} mm across.` : part;
    return card("Device", `${note} Drag to turn it.`, 5, view.node, html("div", {class: "legend"}, entries, gap));
}
