// Draws triangles into a canvas with a depth buffer of its own, so that the picture needs no graphics hardware.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const apply = (matrix, v) => matrix.map(row => dot(row, v));
const product = (A, B) => A.map(row => [0, 1, 2].map(j => dot(row, [B[0][j], B[1][j], B[2][j]])));

function unitVector(v) {
    const length = Math.hypot(...v) || 1;
    return v.map(x => x / length);
}

// A turn about a coordinate axis; or, with mirror = -1, a reflection in the plane at half that angle.
function turning(axis, angle, mirror = 1) {
    const matrix = [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
    ];
    const i = (axis + 1) % 3;
    const j = (axis + 2) % 3;
    matrix[i][i] = Math.cos(angle);
    matrix[i][j] = -mirror * Math.sin(angle);
    matrix[j][i] = Math.sin(angle);
    matrix[j][j] = mirror * Math.cos(angle);
    return matrix;
}

// Normals at the corners, smoothed over faces that meet gently; and the edges where they meet sharply or change patch.
function prepareSolid({points, pieces}) {
    const GENTLE = Math.cos(0.75);
    const around = points.map(() => []);
    const edges = [];
    const areas = pieces.map(({corners: [a, b, c]}) => cross(minus(points[b], points[a]), minus(points[c], points[a])));
    const flat = areas.map(unitVector);
    const normals = new Float32Array(9 * pieces.length);
    const smooth = (t, u) => pieces[t].patch === pieces[u].patch && Math.abs(dot(flat[t], flat[u])) > GENTLE;
    pieces.forEach(({corners}, t) => corners.forEach(p => around[p].push(t)));
    pieces.forEach(({corners, patch}, t) =>
        corners.forEach((p, k) => {
            const sum = [0, 0, 0];
            const next = corners[(k + 1) % 3];
            let joined = false;
            for (const u of around[p]) {
                if (!smooth(t, u)) continue;
                const sign = Math.sign(dot(flat[t], flat[u]));
                for (let d = 0; d < 3; d++) sum[d] += sign * areas[u][d];
                joined ||= u !== t && pieces[u].corners.includes(next);
            }
            normals.set(unitVector(sum), 9 * t + 3 * k);
            if (!joined) edges.push([p, next, patch]);
        }),
    );
    return {points, pieces, normals, edges};
}

function makeRaster(width, height) {
    const size = width * height;
    return {
        width,
        height,
        image: new ImageData(width, height),
        depth: new Float32Array(size).fill(-Infinity),
        patch: new Int16Array(size).fill(-1),
        shares: new Float32Array(size).fill(NaN), // Of the paint, where a painted face is in sight.
        isCutAway: null, // May tell by x, y and depth what is not to be drawn.
        isGlass: false, // Faces are then seen through, and hide nothing.
        probe: null, // {index, hits}: notes each face at that pixel, hidden or not.
    };
}

// From blue at −1, through grey, to orange at 1.
function paintColour(share, out = []) {
    const far = share < 0 ? [30, 95, 215] : [232, 80, 20];
    for (let d = 0; d < 3; d++) out[d] = 228 + Math.min(1, Math.abs(share)) * (far[d] - 228);
    return out;
}

// Lays a thin coat of the colour over a pixel.
function tint(pixels, i, colour, shade) {
    const OPACITY = 0.13;
    const below = (pixels[4 * i + 3] / 255) * (1 - OPACITY);
    for (let d = 0; d < 3; d++)
        pixels[4 * i + d] = (OPACITY * colour[d] * shade + below * pixels[4 * i + d]) / (OPACITY + below);
    pixels[4 * i + 3] = 255 * (OPACITY + below);
}

// a, b and c index x, y, z in `screen`; `light` holds the corners' brightness. With the paint's `shares` by point, they
// give the colour.
function fillTriangle(raster, screen, a, b, c, light, plain, patch, shares) {
    const colour = [...plain];
    const {width, height, depth} = raster;
    const pixels = raster.image.data;
    const ax = screen[a];
    const ay = screen[a + 1];
    const ux = screen[b] - ax;
    const uy = screen[b + 1] - ay;
    const vx = screen[c] - ax;
    const vy = screen[c + 1] - ay;
    const inverse = 1 / (ux * vy - uy * vx);
    const x0 = Math.max(Math.ceil(ax + Math.min(0, ux, vx)), 0);
    const x1 = Math.min(ax + Math.max(0, ux, vx), width - 1);
    const y0 = Math.max(Math.ceil(ay + Math.min(0, uy, vy)), 0);
    const y1 = Math.min(ay + Math.max(0, uy, vy), height - 1);
    for (let y = y0; y <= y1; y++) {
        for (let x = x0; x <= x1; x++) {
            const u = ((x - ax) * vy - (y - ay) * vx) * inverse;
            const v = ((y - ay) * ux - (x - ax) * uy) * inverse;
            const w = 1 - u - v;
            if (!(u > -1e-4 && v > -1e-4 && w > -1e-4)) continue;
            const i = y * width + x;
            const z = w * screen[a + 2] + u * screen[b + 2] + v * screen[c + 2];
            if (i === raster.probe?.index) raster.probe.hits.push({patch, z});
            if (z <= depth[i] || raster.isCutAway?.(x, y, z)) continue;
            const shade = w * light[0] + u * light[1] + v * light[2];
            if (raster.isGlass) {
                if (u >= 0 && v >= 0 && w >= 0) tint(pixels, i, colour, shade);
                continue;
            }
            raster.shares[i] = shares ? w * shares[a / 3] + u * shares[b / 3] + v * shares[c / 3] : NaN;
            if (shares) paintColour(raster.shares[i], colour);
            depth[i] = z;
            raster.patch[i] = patch;
            pixels[4 * i] = colour[0] * shade;
            pixels[4 * i + 1] = colour[1] * shade;
            pixels[4 * i + 2] = colour[2] * shade;
            pixels[4 * i + 3] = 255;
        }
    }
}

// Dark where the edge is in sight, and faint where it lies behind a face.
function strokeEdge(raster, screen, a, b, drawn) {
    const {width, height, depth} = raster;
    const pixels = raster.image.data;
    const steps = Math.ceil(Math.hypot(screen[b] - screen[a], screen[b + 1] - screen[a + 1])) || 1;
    for (let step = 0; step <= steps; step++) {
        const along = d => screen[a + d] + ((screen[b + d] - screen[a + d]) * step) / steps;
        const x = Math.round(along(0));
        const y = Math.round(along(1));
        const i = y * width + x;
        if (x < 0 || x >= width || y < 0 || y >= height || drawn[i] || raster.isCutAway?.(x, y, along(2))) continue;
        const shade = along(2) + 3 > depth[i] ? 0.3 : 0.82;
        drawn[i] = 1;
        const isBare = depth[i] === -Infinity;
        pixels[4 * i + 3] = 255;
        for (let d = 0; d < 3; d++) pixels[4 * i + d] = isBare ? 135 : pixels[4 * i + d] * shade;
    }
}

function project(points, {matrix: [X, Y, Z], zoom, origin}) {
    const screen = new Float32Array(3 * points.length);
    points.forEach((p, i) => {
        screen[3 * i] = origin[0] + zoom * dot(X, p);
        screen[3 * i + 1] = origin[1] - zoom * dot(Y, p);
        screen[3 * i + 2] = zoom * dot(Z, p);
    });
    return screen;
}

// A view is {matrix, zoom, origin}. colours holds each patch's red, green and blue, or null to leave it out.
// sharesOf may give a patch's paint.
function drawFaces(raster, {points, pieces, normals}, view, colours, sharesOf) {
    const screen = project(points, view);
    const light = [0, 0, 0];
    const [lamp] = product([unitVector([0.3, 0.7, 0.65])], view.matrix);
    const eye = view.matrix[2];
    pieces.forEach(({corners: [a, b, c], patch}, t) => {
        if (!colours[patch]) return;
        for (let k = 0, n = 9 * t; k < 3; k++, n += 3) {
            const lit = normals[n] * lamp[0] + normals[n + 1] * lamp[1] + normals[n + 2] * lamp[2];
            const facing = normals[n] * eye[0] + normals[n + 1] * eye[1] + normals[n + 2] * eye[2];
            light[k] = 0.56 + 0.36 * Math.abs(lit) + 0.16 * Math.abs(facing);
        }
        fillTriangle(raster, screen, 3 * a, 3 * b, 3 * c, light, colours[patch], patch, sharesOf?.(patch));
    });
}

function drawEdges(raster, {points, edges}, view, colours) {
    const screen = project(points, view);
    const drawn = new Uint8Array(raster.depth.length);
    for (const [a, b, patch] of edges) if (colours[patch]) strokeEdge(raster, screen, 3 * a, 3 * b, drawn);
}
