// The view of a solid, which the reader can turn.

// Lets a marked face shine through whatever hides it.
function revealMarked(raster, solid, view, patches) {
    if (!patches.some(patch => patch.marking)) return;
    const alone = makeRaster(raster.width, raster.height);
    const markings = patches.map(patch => patch.marking);
    drawFaces(alone, solid, view, markings);
    const [pixels, own] = [raster.image.data, alone.image.data];
    alone.patch.forEach((patch, i) => {
        if (patch < 0 || raster.patch[i] === patch) return;
        for (let d = 0; d < 4; d++) pixels[4 * i + d] = 0.65 * own[4 * i + d] + 0.35 * pixels[4 * i + d];
    });
}

// If the mesh is a wedge of the right angle about a coordinate axis, the matrices that give the other sectors.
function otherSectors(device, sector) {
    const wedge = (2 * Math.PI) / sector;
    const mirrored = sector % 2 === 0;
    const near = 0.02 * Math.min(...device.size);
    for (let axis = 2; axis >= 0 && sector > 1 && sector * device.pieces.length < 1e6; axis--) {
        const across = device.points
            .map(p => [p[(axis + 1) % 3], p[(axis + 2) % 3]])
            .filter(p => Math.hypot(...p) > near);
        const [cx, cy] = across.reduce((sum, p) => [sum[0] + p[0], sum[1] + p[1]], [0, 0]);
        const angles = across.map(([x, y]) => Math.atan2(cx * y - cy * x, cx * x + cy * y)).sort((a, b) => a - b);
        if (!(Math.abs(angles.at(-1) - angles[0] - wedge) < 0.02)) continue;
        const start = Math.atan2(cy, cx) + angles[0];
        return count(sector - 1, i =>
            mirrored && i % 2 === 0 ? turning(axis, 2 * start + (i + 2) * wedge, -1) : turning(axis, (i + 1) * wedge),
        );
    }
    return [];
}

// Lays the longest side across the page, and tilts the whole a little. The points face the reader if they lie off that
// side's axis, and otherwise the z axis does.
function firstPose(extents, long, points) {
    const [i, j] = [(long + 1) % 3, (long + 2) % 3];
    const axis = d => [0, 1, 2].map(k => Number(k === d));
    const mean = d => points.reduce((sum, p) => sum + p[d], 0) / points.length;
    const offset = [i, j].map(d => mean(d) - (extents[d][0] + extents[d][1]) / 2);
    const least = 0.03 * Math.hypot(...[i, j].map(d => extents[d][1] - extents[d][0]));
    const [x, y] = Math.hypot(...offset) > least ? offset : [i === 2, j === 2];
    const roll = turning(0, 0.55 - Math.atan2(y, x));
    return [turning(0, 0.3), turning(1, -0.62), roll, [axis(long), axis(i), axis(j)]].reduce(product);
}

// How the patches that are not hidden fit the page: their middle, longest side and first pose, and their extents in it.
function framing(device, hidden, others, upright) {
    const own = shownPoints(device, hidden);
    const sample = own.filter((_, i) => i % Math.ceil(own.length / 3000) === 0);
    const cloud = [...own, ...others.flatMap(copy => sample.map(p => apply(copy, p)))];
    const extents = extentsOf(cloud);
    const sizes = extentsOf(own).map(([low, high]) => high - low);
    const long = upright ? 1 : sizes.indexOf(Math.max(...sizes));
    const isHole = patch => patch.isOpening || !WALL_KINDS.includes(patch.kind);
    const holes = device.pieces
        .flatMap(({patch, corners}) => (isHole(device.patches[patch]) ? [device.points[corners[0]]] : []))
        .filter(p => extents[long].every(end => Math.abs(p[long] - end) > 0.02 * sizes[long]));
    const first = upright ?? firstPose(extents, long, holes.length && !others.length ? holes : own);
    return {middle: extents.map(([low, high]) => (low + high) / 2), long, first, seen: extentsOf(cloud, first)};
}

// Whether a place on the raster is on the reader's side of a plane through the middle, which holds the longest side
// unless that is seen end on.
function cutOf(pose, long, [x0, y0, z0]) {
    const along = pose.map(row => row[long]);
    const [nx, ny, nz] = [0, 0, 1].map((eye, d) => eye - (Math.abs(along[2]) < 0.9 ? along[2] * along[d] : 0));
    return (x, y, z) => nx * (x - x0) - ny * (y - y0) + nz * (z - z0) > 0;
}

// `upright` is a pose to start from, and `leave` adds a button that ends the view.
function solidView(device, hidden, {sector = 1, pick, upright, leave}) {
    const solid = prepareSolid(device);
    const others = otherSectors(device, sector);
    let {middle, long, first, seen} = framing(device, hidden, others, upright);
    const hidesOpenAir = () => [...openAirOf(device)].some(p => hidden.has(p));
    let fitsPart = hidesOpenAir();
    const canvas = html("canvas");
    const overlay = svg("svg", {style: "pointer-events:none"});
    const {node, refresh} = viewFrame("The air in the device", read, turn, canvas, overlay);
    let pose = first;
    let nearness = 1;
    let shift = [0, 0];
    let held = null;
    let raster;
    let waiting = false;
    let pressedAt = null;
    let lastClick = null;
    let seesThrough = device.paint ? false : null; // Null until the first drawing shows whether walls hide anything.
    let isCut = Boolean(device.paint?.startsCut);
    const isWall = patch => WALL_KINDS.includes(patch.kind) && !patch.marking;

    const sharesOf = p => paintOf(device, p);

    function hidesAny() {
        const seen = new Set(raster.patch);
        const isDrawn = p => device.patches[p].end > (device.patches[p - 1]?.end ?? 0);
        return device.patches.some(
            (patch, p) => patch.kind === "exterior" || (!isWall(patch) && isDrawn(p) && !seen.has(p)),
        );
    }

    // With a place on the page, also returns the patches there: first those that are not seen through.
    function draw(place) {
        const width = node.clientWidth;
        const height = node.clientHeight;
        if (!width) return ((waiting = false), []);
        if (fitsPart !== hidesOpenAir()) ({middle, long, first, seen} = framing(device, hidden, others, upright));
        fitsPart = hidesOpenAir();
        const fineness = held || device.paint?.isMoving ? 1 : 2;
        const zoom =
            nearness * Math.min((width - 56) / (seen[0][1] - seen[0][0]), (height - 40) / (seen[1][1] - seen[1][0]));
        const centre = apply(pose, middle).map((c, d) => c + (seen[d][0] + seen[d][1]) / 2 - dot(first[d], middle));
        // The axes' marker takes a strip on the left.
        const origin = [
            width / 2 + 22 - zoom * centre[0] + nearness * shift[0],
            height / 2 + zoom * centre[1] + nearness * shift[1],
        ];
        const view = matrix => ({matrix, zoom: fineness * zoom, origin: origin.map(x => fineness * x)});
        const colours = device.patches.map((patch, p) => (hidden.has(p) ? null : colourOf(patch)));
        const pale = colours.map(colour => colour?.map(value => 0.62 * value + 88));
        raster = makeRaster((canvas.width = fineness * width), (canvas.height = fineness * height));
        if (isCut) raster.isCutAway = cutOf(pose, long, project([middle], view(pose)));
        if (Array.isArray(place))
            raster.probe = {
                index: Math.round(fineness * place[1]) * raster.width + Math.round(fineness * place[0]),
                hits: [],
            };
        for (const isGlass of seesThrough ? [false, true] : [false]) {
            const own = (colour, p) => (isGlass === Boolean(seesThrough && isWall(device.patches[p])) ? colour : null);
            raster.isGlass = isGlass;
            drawFaces(raster, solid, view(pose), colours.map(own), sharesOf);
            for (const copy of others) drawFaces(raster, solid, view(product(pose, copy)), pale.map(own), sharesOf);
        }
        if (seesThrough === null && (seesThrough = hidesAny())) return draw(place);
        glassButton.setAttribute("aria-pressed", seesThrough || isCut);
        revealMarked(raster, solid, view(pose), device.patches);
        drawEdges(raster, solid, view(pose), colours);
        canvas.getContext("2d").putImageData(raster.image, 0, 0);
        const marks = device.gap ? [gapMarker(...project([device.gap], {matrix: pose, zoom, origin}))] : [];
        overlay.replaceChildren(...scaleBar(zoom, height), ...axesMarker(pose, height), ...marks);
        waiting = false;
        refresh();
        const hits = (raster.probe?.hits ?? []).map(hit => ({
            ...hit,
            isWall: seesThrough && WALL_KINDS.includes(device.patches[hit.patch].kind),
        }));
        return [...new Set(hits.sort((a, b) => a.isWall - b.isWall || b.z - a.z).map(hit => hit.patch))];
    }
    const redraw = () => {
        if (!waiting) {
            waiting = true;
            requestAnimationFrame(draw);
        }
    };
    function read(x, y) {
        const fineness = raster.width / node.clientWidth;
        const pixel = Math.round(fineness * y) * raster.width + Math.round(fineness * x);
        const [patch, share] = [device.patches[raster.patch[pixel]], raster.shares[pixel]];
        return Number.isFinite(share) ? device.paint.describe(share) : patch ? patchLabel(patch) : "";
    }
    function turn(dx, dy) {
        pose = [turning(0, dy / 100), turning(1, dx / 100), pose].reduce(product);
        redraw();
    }
    function move(event) {
        if (!held) return;
        const [x, y] = pointerIn(node, event);
        if (event.shiftKey) shift = [shift[0] + (x - held[0]) / nearness, shift[1] + (y - held[1]) / nearness];
        else turn(x - held[0], y - held[1]);
        held = [x, y];
        redraw();
    }
    function hold(event) {
        held = pressedAt = pointerIn(node, event);
        canvas.setPointerCapture(event.pointerId);
    }
    function reset() {
        [pose, nearness, shift] = [first, 1, [0, 0]];
        redraw();
    }
    const zoomButton = (label, title, factor) =>
        html(
            "button",
            {
                "aria-label": title,
                onclick: () => {
                    nearness = clamp(nearness * factor, 0.4, 40);
                    redraw();
                },
            },
            label,
        );
    const toggleGlass = () => {
        if (device.paint) isCut = !isCut;
        else seesThrough = !seesThrough;
        draw();
    };
    const glassButton = html("button", {onclick: toggleGlass}, device.paint ? "Cut open" : "See through");
    node.append(
        html(
            "div",
            {class: "choices"},
            leave && html("button", {onclick: leave}, "Section"),
            !device.isOpen && glassButton,
            zoomButton("−", "Zoom out", 1 / 1.5),
            zoomButton("+", "Zoom in", 1.5),
        ),
    );
    fill(
        canvas,
        {
            onpointerdown: hold,
            onpointermove: move,
            onclick: event => {
                const [x, y] = pointerIn(node, event);
                const isDrag = pressedAt && Math.hypot(x - pressedAt[0], y - pressedAt[1]) > 4;
                pressedAt = null;
                const isRepeat = lastClick && Math.hypot(x - lastClick[0], y - lastClick[1]) <= 4;
                lastClick = isDrag ? null : [x, y];
                if (pick && !isDrag) pick(draw([x, y]), isRepeat);
            },
            onlostpointercapture: () => {
                held = null;
                redraw();
            },
            ondblclick: () => pick || reset(),
        },
        [],
    );
    return {node, draw, hold, turn, reset, whole: others.length > 0};
}
