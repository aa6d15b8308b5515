// The view of an axisymmetric device: its section, which a drag turns into the solid of revolution.

// Where a point of the section lies on the page. The axis runs across it, and a thin device is drawn fatter.
function sectionLayout(points, width, height) {
    const [[, radius], [start, end]] = extentsOf(points);
    const length = end - start || radius;
    const zoom = Math.min((width - 16) / length, (height - 44) / (2 * radius));
    const stretch = 2 * radius * zoom < 50 ? linearTicks([0, height / (radius * zoom)], 7)[1] : 1;
    const place = ([r, y], side = 1) => [
        width / 2 + zoom * (y - (start + end) / 2),
        height / 2 - 8 - side * zoom * stretch * r,
    ];
    return {width, height, zoom, stretch, place};
}

// Each piece of outline adds or takes away the strip between it and its mirror image.
function sectionShapes(device, {width, height, zoom, stretch, place}, hidden, pick) {
    const outlines = device.patches.map(() => []);
    const air = [];
    const painted = [];
    for (const {patch, corners} of device.pieces) {
        const at = (k, side) => place(device.points[corners[k]], side).map(pixel => pixel.toFixed(2));
        const [upper, lower] = [`M${at(0, 1)}L${at(1, 1)}`, `${at(1, -1)}L${at(0, -1)}`];
        const shares = !device.section && paintOf(device, patch);
        const stroke = shares && `rgb(${paintColour((shares[corners[0]] + shares[corners[1]]) / 2)})`;
        if (shares) painted.push(svg("path", {d: `${upper}M${lower}`, stroke, "stroke-width": 7}));
        else outlines[patch].push(`${upper}M${lower}`);
        if (!device.patches[patch].inner && !device.section) air.push(`${upper}L${lower}Z`);
    }
    const outline = (patch, p) =>
        !hidden.has(p) &&
        svg("path", {
            d: outlines[p].join(""),
            stroke: device.section ? "var(--soft)" : cssColour(patch),
            "stroke-width": device.section ? 1 : (patch.kind === "wall" && !patch.marking ? 2 : 4) + (pick ? 4 : 0),
            onclick: () => pick?.([p]),
        });
    const middle = place([0, 0])[1];
    const text = (x, y, words) => svg("text", {x, y, "text-anchor": "end"}, words);
    const lines = device.patches.map(outline).reverse();
    const marked = device.patches.findIndex(patch => patch.marking);
    return [
        svg("path", {d: air.join(""), fill: "var(--blue)", opacity: 0.13}),
        svg("path", {
            d: `M0 ${middle}H${width}`,
            stroke: "var(--grey)",
            "stroke-dasharray": "10 3 2 3",
            "stroke-width": 0.7,
        }),
        svg("g", {"stroke-linecap": "round"}, lines, marked >= 0 && outline(device.patches[marked], marked), painted),
        device.gap && !device.section && gapMarker(...place(device.gap)),
        scaleBar(zoom, height),
        text(width - 2, height - 6, `${stretch > 1 ? `x drawn ${rounded(stretch)} times larger · ` : ""}x ↑ y →`),
    ];
}

function paintSection(device, {width, height, place}, canvas) {
    const raster = makeRaster((canvas.width = width), (canvas.height = height));
    for (const side of [1, -1]) {
        const screen = new Float32Array(3 * device.points.length);
        device.points.forEach((point, i) => screen.set(place(point, side), 3 * i));
        for (const [a, b, c] of device.section)
            fillTriangle(raster, screen, 3 * a, 3 * b, 3 * c, [1, 1, 1], [0, 0, 0], 0, device.paint.shares);
    }
    canvas.getContext("2d").putImageData(raster.image, 0, 0);
    return raster;
}

// What the piece of outline nearest to a pixel shows, if one is near.
function readOutline(device, pieces, {place}, x, y) {
    let nearest = {distance: 10, text: ""};
    for (const {patch, corners} of pieces)
        for (const side of [1, -1]) {
            const [[x0, y0], [x1, y1]] = count(2, k => place(device.points[corners[k]], side));
            const t = clamp(
                ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2) || 0,
                0,
                1,
            );
            const distance = Math.hypot(x0 + t * (x1 - x0) - x, y0 + t * (y1 - y0) - y);
            if (distance >= nearest.distance) continue;
            const shares = paintOf(device, patch);
            const share = shares && (1 - t) * shares[corners[0]] + t * shares[corners[1]];
            nearest = {distance, text: shares ? device.paint.describe(share) : patchLabel(device.patches[patch])};
        }
    return nearest.text;
}

function sectionView(device, hidden, pick, turn) {
    const [canvas, drawing] = [html("canvas"), svg("svg")];
    let layout;
    let raster;
    const read = (x, y) => {
        const share = raster?.shares[Math.round(y) * raster.width + Math.round(x)];
        if (Number.isFinite(share)) return device.paint.describe(share);
        const pieces = device.pieces.filter(piece => !hidden.has(piece.patch));
        return readOutline(device, pieces, layout, x, y);
    };
    const {node, refresh} = viewFrame("Section of the device", read, turn, device.section && canvas, drawing);
    const draw = () => {
        if (!node.clientWidth) return;
        const points = device.section ? device.points : shownPoints(device, hidden);
        layout = sectionLayout(points, node.clientWidth, node.clientHeight);
        raster = device.section && paintSection(device, layout, canvas);
        drawing.replaceChildren();
        fill(drawing, {}, sectionShapes(device, layout, hidden, pick));
        refresh();
    };
    return {node, draw};
}

// Three quarters of a turn about the y axis, so that the inside shows; or half a turn, closed by the painted section.
// `sources` has the section's point for each of the solid's.
function revolved(device) {
    const sweep = (device.section ? 1 : 1.5) * Math.PI;
    const spokes = clamp(Math.floor(15000 / device.pieces.length), 6, 36);
    const [points, sources, numbers] = [[], [], new Map()];
    const corner = (i, spoke) => {
        const [r, y] = device.points[i];
        const [key, angle] = [i * (spokes + 1) + spoke, (sweep * spoke) / spokes];
        if (!numbers.has(key)) {
            numbers.set(key, points.push([r * Math.cos(angle), y, r * Math.sin(angle)]) - 1);
            sources.push(i);
        }
        return numbers.get(key);
    };
    const walls = device.pieces.flatMap(({patch, corners: [a, b]}) =>
        count(spokes, k => [
            {patch, corners: [corner(a, k), corner(b, k), corner(b, k + 1)]},
            {patch, corners: [corner(a, k), corner(b, k + 1), corner(a, k + 1)]},
        ]).flat(),
    );
    const cut = (device.section ?? []).flatMap(corners =>
        [0, spokes].map(spoke => ({patch: device.patches.length, corners: corners.map(i => corner(i, spoke))})),
    );
    const radius = device.high[0];
    return {
        ...device,
        points,
        sources,
        pieces: walls.concat(cut),
        patches: [...device.patches, {name: "air", kind: "air", end: 0}],
        size: [2 * radius, device.size[1], 2 * radius],
        gap: !device.section && device.gap,
        isOpen: Boolean(device.paint),
    };
}

function axialView(device, hidden, pick) {
    const UPRIGHT = [
        [0, 1, 0],
        [1, 0, 0],
        [0, 0, -1],
    ];
    const node = html("div");
    const turn = (dx, dy) => showSolid().turn(dx, dy);
    const section = sectionView(device, hidden, pick, turn);
    let body;
    let solid;
    let shown = section;
    let pressedAt = null;

    function draw() {
        if (shown === solid && device.paint)
            body.paint = {...device.paint, shares: body.sources.map(i => device.paint.shares[i])};
        shown.draw();
    }
    function show(view) {
        const hadFocus = node.contains(document.activeElement);
        shown = view;
        for (const one of [section, solid]) one.node.hidden = one !== view;
        draw();
        if (hadFocus) view.node.focus({preventScroll: true});
        return view;
    }
    function showSolid() {
        body ??= revolved(device);
        solid ??= solidView(body, hidden, {pick, upright: UPRIGHT, leave: () => show(section)});
        node.append(solid.node);
        solid.reset();
        return show(solid);
    }
    const events = {
        onpointerdown: event => (pressedAt = pointerIn(node, event)),
        onpointermove: event => {
            if (!event.buttons) pressedAt = null;
            if (!pressedAt || Math.hypot(...pointerIn(node, event).map((x, d) => x - pressedAt[d])) < 6) return;
            pressedAt = null;
            showSolid().hold(event);
        },
    };
    node.append(fill(section.node, events, []));
    return {node, draw};
}
