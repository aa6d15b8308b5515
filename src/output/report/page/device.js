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
};
const WALL_KINDS = ["wall", "lossless", "symmetry", "exterior"];
const colourOf = patch => patch.marking ?? patch.colour ?? KIND_COLOURS[patch.kind] ?? KIND_COLOURS.wall;
const cssColour = patch => `rgb(${colourOf(patch)})`;
const patchLabel = ({label, name, kind}) => label ?? (name === kind ? kind : `${name}: ${kind}`);

// A device may have `paint`: {shares, isPainted(patch), describe(share)}, with a share from −1 to 1 for each point.
const paintOf = (device, p) => (device.paint?.isPainted(device.patches[p]) ? device.paint.shares : null);

function paintLegend(describe) {
    const stops = [-1, 0, 1].map(share => `rgb(${paintColour(share)})`);
    const bar = html("span", {style: `width:120px;height:10px;background:linear-gradient(to right,${stops})`});
    return html("div", {class: "legend", style: "align-items:center"}, describe(-1), bar, describe(1));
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
    return {...picture, size, points, pieces};
}

// A bar of a round length, for so many pixels to the metre.
function scaleBar(zoom, height) {
    const metres = linearTicks([0, 200 / zoom], 4)[1];
    const y = height - 6;
    return [
        svg("path", {d: `M2 ${y - 4}v4h${metres * zoom}v-4`, fill: "none", stroke: "var(--soft)"}),
        svg("text", {x: 8 + metres * zoom, y}, `${millimetres(metres)} mm`),
    ];
}

// The three axes as they lie in a pose, in the lower right corner.
function axesMarker(pose, width, height) {
    const [x, y] = [width - 44, height - 44];
    return [..."xyz"].flatMap((name, d) => {
        const [dx, dy] = [pose[0][d], -pose[1][d]];
        return [
            svg("path", {d: `M${x} ${y}l${28 * dx} ${28 * dy}`, stroke: "var(--soft)", "stroke-width": 1.5}),
            svg("text", {x: x + 37 * dx, y: y + 37 * dy + 4, "text-anchor": "middle"}, name),
        ];
    });
}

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

const gapMarker = (x, y) =>
    svg("circle", {cx: x, cy: y, r: 8, fill: "none", stroke: "var(--caution)", "stroke-width": 2.5});

const paintedLine = (d, share, title) =>
    svg(
        "path",
        {d, stroke: `rgb(${paintColour(share)})`, "stroke-width": 7, "stroke-linecap": "round"},
        svg("title", {}, title),
    );

// The axis runs across the page. Each piece of outline adds or takes away the strip between it and its mirror image.
function drawSection(device, drawing, width, height, hidden, pick) {
    const length = device.size[1];
    const radius = device.high[0];
    const zoom = Math.min((width - 16) / length, (height - 44) / (2 * radius));
    const stretch = 2 * radius * zoom < 50 ? linearTicks([0, height / (radius * zoom)], 7)[1] : 1;
    const x = y => (width / 2 + zoom * (y - device.low[1] - length / 2)).toFixed(2);
    const y = r => (height / 2 - 8 - zoom * stretch * r).toFixed(2);
    const outlines = device.patches.map(() => []);
    const air = [];
    const painted = [];
    for (const {patch, corners} of device.pieces) {
        const [r0, y0] = device.points[corners[0]];
        const [r1, y1] = device.points[corners[1]];
        const upper = `M${x(y0)} ${y(r0)}L${x(y1)} ${y(r1)}`;
        const lower = `${x(y1)} ${y(-r1)}L${x(y0)} ${y(-r0)}`;
        const shares = paintOf(device, patch);
        const share = shares && (shares[corners[0]] + shares[corners[1]]) / 2;
        if (shares) painted.push(paintedLine(`${upper}M${lower}`, share, device.paint.describe(share)));
        else outlines[patch].push(`${upper}M${lower}`);
        if (!device.patches[patch].inner) air.push(`${upper}L${lower}Z`);
    }
    const outline = (patch, p) =>
        !hidden.has(p) &&
        svg(
            "path",
            {
                d: outlines[p].join(""),
                stroke: cssColour(patch),
                "stroke-width": (patch.kind === "wall" && !patch.marking ? 2 : 4) + (pick ? 4 : 0),
                onclick: () => pick?.([p]),
                "stroke-linecap": "round",
            },
            svg("title", {}, patchLabel(patch)),
        );
    drawing.replaceChildren();
    fill(drawing, {}, [
        svg("path", {d: air.join(""), fill: "var(--blue)", opacity: 0.13}),
        svg("path", {
            d: `M0 ${y(0)}H${width}`,
            stroke: "var(--grey)",
            "stroke-dasharray": "10 3 2 3",
            "stroke-width": 0.7,
        }),
        device.patches.map(outline).reverse(),
        painted,
        device.gap && gapMarker(x(device.gap[1]), y(device.gap[0])),
        scaleBar(zoom, height),
        svg("text", {x: width - 2, y: Number(y(0)) - 5, "text-anchor": "end"}, "y →"),
        stretch > 1 &&
            svg(
                "text",
                {x: width - 2, y: height - 6, "text-anchor": "end"},
                `radius drawn ${rounded(stretch)} times larger`,
            ),
    ]);
}

// pick, if given, gets the patches at a click, the nearest first, and whether it repeats the last.
function sectionView(device, hidden, pick) {
    const drawing = svg("svg", {role: "img", "aria-label": "Section of the device"});
    const node = html("div", {class: "view"}, drawing);
    return {node, draw: () => drawSection(device, drawing, node.clientWidth, node.clientHeight, hidden, pick)};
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

// Lays the longest side across the page, turns the mesh or the holes towards the reader, and tilts the whole a little.
function firstPose(device, middle) {
    const long = device.size.indexOf(Math.max(...device.size));
    const own = device.low.map((low, d) => low + device.size[d] / 2);
    const i = (long + 1) % 3;
    const j = (long + 2) % 3;
    const axis = d => [0, 1, 2].map(k => Number(k === d));
    const bearing = Math.atan2(own[j] - middle[j], own[i] - middle[i]);
    return [turning(0, 0.3), turning(1, -0.62), turning(0, 0.55 - bearing), [axis(long), axis(i), axis(j)]].reduce(
        product,
    );
}

function solidView(device, hidden, sector, pick) {
    const solid = prepareSolid(device);
    const others = otherSectors(device, sector);
    const sample = device.points.filter((_, i) => i % Math.ceil(device.points.length / 3000) === 0);
    const cloud = [...device.points, ...others.flatMap(copy => sample.map(p => apply(copy, p)))];
    const bounds = matrix =>
        matrix.map(row =>
            cloud.reduce(
                ([low, high], p) => [Math.min(low, dot(row, p)), Math.max(high, dot(row, p))],
                [Infinity, -Infinity],
            ),
        );
    const middle = bounds(turning(0, 0)).map(([low, high]) => (low + high) / 2);
    const first = firstPose(device, middle);
    const seen = bounds(first);
    const canvas = html("canvas", {role: "img", "aria-label": "The air in the device"});
    const overlay = svg("svg", {style: "pointer-events:none"});
    const readout = html("div", {class: "readout"});
    const node = html("div", {class: "view"}, canvas, overlay, readout);
    let pose = first;
    let nearness = 1;
    let shift = [0, 0];
    let held = null;
    let raster;
    let waiting = false;
    let pressedAt = null;
    let lastClick = null;
    let seesThrough = device.paint ? false : null; // Null until the first drawing shows whether walls hide anything.
    let isCut = false;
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
        const fineness = held ? 1 : 2;
        const zoom =
            nearness * Math.min((width - 12) / (seen[0][1] - seen[0][0]), (height - 40) / (seen[1][1] - seen[1][0]));
        const centre = apply(pose, middle).map((c, d) => c + (seen[d][0] + seen[d][1]) / 2 - dot(first[d], middle));
        const origin = [
            width / 2 - zoom * centre[0] + nearness * shift[0],
            height / 2 + zoom * centre[1] + nearness * shift[1],
        ];
        const view = matrix => ({matrix, zoom: fineness * zoom, origin: origin.map(x => fineness * x)});
        const colours = device.patches.map((patch, p) => (hidden.has(p) ? null : colourOf(patch)));
        const pale = colours.map(colour => colour?.map(value => 0.62 * value + 88));
        raster = makeRaster((canvas.width = fineness * width), (canvas.height = fineness * height));
        if (isCut) raster.nearest = fineness * zoom * apply(pose, middle)[2];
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
        overlay.replaceChildren(...scaleBar(zoom, height), ...axesMarker(pose, width, height), ...marks);
        waiting = false;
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
    function move(event) {
        const [x, y] = pointerIn(node, event);
        const fineness = raster.width / node.clientWidth;
        const pixel = Math.round(fineness * y) * raster.width + Math.round(fineness * x);
        const [patch, share] = [device.patches[raster.patch[pixel]], raster.shares[pixel]];
        const text = Number.isFinite(share) ? device.paint.describe(share) : patch ? patchLabel(patch) : "";
        showReadout(readout, held ? "" : text, x, y);
        if (!held) return;
        if (event.shiftKey) shift = [shift[0] + (x - held[0]) / nearness, shift[1] + (y - held[1]) / nearness];
        else pose = [turning(0, (y - held[1]) / 100), turning(1, (x - held[0]) / 100), pose].reduce(product);
        held = [x, y];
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
            glassButton,
            zoomButton("−", "Zoom out", 1 / 1.5),
            zoomButton("+", "Zoom in", 1.5),
        ),
    );
    fill(
        canvas,
        {
            onpointerdown: event => {
                held = pressedAt = pointerIn(node, event);
                canvas.setPointerCapture(event.pointerId);
            },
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
            onpointerleave: () => {
                readout.textContent = "";
            },
            ondblclick: () => {
                if (pick) return;
                pose = first;
                nearness = 1;
                shift = [0, 0];
                redraw();
            },
        },
        [],
    );
    return {node, draw, whole: others.length > 0};
}

function deviceCard(picture, summary) {
    const device = unpackDevice(picture);
    const hidden = new Set();
    const plane = device.dimension === 2;
    const view = plane ? sectionView(device, hidden) : solidView(device, hidden, summary.sector);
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
    const part = summary.sector > 1 ? `One of ${summary.sector} sectors is meshed${rest}.` : "The air inside.";
    const [length, width] = [device.size[1], 2 * device.high[0]].map(millimetres);
    const note = plane ? `Section of the air, ${length} mm long and ${width} mm across.` : `${part} Drag to turn.`;
    return card("Device", note, 5, view.node, html("div", {class: "legend"}, entries, gap));
}
