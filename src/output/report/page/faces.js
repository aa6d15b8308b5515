// The page of a file's faces: a click on one tells how a case names it.

const CHOSEN_COLOUR = [255, 196, 0];
const OPENING_COLOUR = [52, 126, 230];
const GROUP_COLOURS = [
    [226, 72, 61],
    [52, 126, 230],
    [26, 170, 132],
    [160, 104, 220],
    [222, 92, 176],
    [30, 178, 205],
    [140, 170, 40],
];

const yamlWord = word => (/^[A-Za-z_][\w.-]*$|^\d+$/.test(word) && !/^null$/i.test(word) ? word : JSON.stringify(word));
const numberOf = face => (face.file ? `${face.file}:${face.number}` : String(face.number));
// The cap across an opening of a solid part is no face of the file.
const isCap = face => face.opening && !face.opening.isFace;
const titleOf = face =>
    isCap(face) ? `Opening ${face.opening.number}` : face.number ? `Face ${numberOf(face)}` : "A face without a number";

// Without the dust that rounding leaves.
function coordinate(face, value) {
    const size = Math.max(...minus(face.high, face.low));
    return Math.abs(value) < 1e-6 * size ? 0 : Number(value.toPrecision(6));
}

function linesOfOpening({number, centre, point, isFace}) {
    return [
        ["By number; the type wall is a finger on it", `opening${number}: {type: piston, opening: ${number}}`],
        ["By a point near it", `opening${number}: {type: piston, opening: [${centre.join(", ")}]}`],
        !isFace && ["Its hollow alone, as a line of its own", `fill: {cavity: [${point.join(", ")}]}`],
    ].filter(Boolean);
}

// The ways to choose the face, each as what it takes and a line for the case's boundaries.
function linesOf(face, faces) {
    if (isCap(face)) return linesOfOpening(face.opening);
    const key = yamlWord(face.boundary ?? (face.number ? `face${face.number}` : "face"));
    const type = face.kind ?? "piston";
    const taking = test => (n => (n > 1 ? `${n} faces` : "this face"))(faces.filter(test).length);
    const position = coordinate(face, face.low[face.axis] ?? 0);
    const inPlane = other =>
        !isCap(other) && other.axis === face.axis && coordinate(other, other.low[face.axis]) === position;
    return [
        face.number && ["By number: this face", `${key}: {type: ${type}, faces: [${yamlWord(numberOf(face))}]}`],
        ...face.groups.map(group => [
            `By group: ${taking(other => other.groups.includes(group))}`,
            `${yamlWord(group)}: ${type}`,
        ]),
        face.opening && ["As an opening", linesOfOpening(face.opening)[0][1]],
        face.axis >= 0 && [
            `By plane: ${taking(inPlane)}`,
            `${key}: {type: ${type}, plane: {${"xyz"[face.axis]}: ${position}}}`,
        ],
    ].filter(Boolean);
}

function pasteLine([label, line]) {
    const code = html("code", {}, line);
    const copy = () => {
        getSelection().selectAllChildren(code);
        navigator.clipboard?.writeText(line).catch(() => document.execCommand("copy"));
    };
    return html(
        "div",
        {},
        html("span", {class: "soft"}, label),
        html("div", {class: "paste"}, code, html("button", {onclick: copy}, "Copy")),
    );
}

function detailsOf(face, {faces, unit}, plane) {
    const corner = values =>
        `(${values
            .slice(0, plane ? 2 : 3)
            .map(value => coordinate(face, value))
            .join(", ")})`;
    const facts = [
        isCap(face) && `It leads into hollow ${face.opening.hollow}, of ${rounded(face.opening.volume, 4)} ${unit}³.`,
        !isCap(face) && (face.groups.length ? `In the group ${face.groups.join(" and ")}.` : "In no group."),
        face.boundary && `The case makes it ${face.boundary}: ${face.kind}.`,
        face.inner && "It lies inside the air.",
        `${rounded(face.measure, 5)} ${unit}${plane ? "" : "²"}, from ${corner(face.low)} to ${corner(face.high)}.`,
    ];
    const lines = linesOf(face, faces);
    return [
        html("h2", {}, titleOf(face)),
        html("p", {class: "soft"}, facts.filter(Boolean).join(" ")),
        ...(lines.length ? lines.map(pasteLine) : [html("p", {}, "A case can choose a part of it by a box.")]),
    ];
}

// A case's conditions give the colours. Otherwise the groups do, but for the largest, which is mostly the walls.
function colourPatches(patches, faces) {
    const measures = new Map();
    for (const {groups, measure} of faces) measures.set(groups[0], (measures.get(groups[0]) ?? 0) + measure);
    const largest = [...measures].sort((a, b) => b[1] - a[1])[0]?.[0];
    const coloured = [...measures.keys()].filter(group => group !== undefined && group !== largest);
    const hasCase = faces.some(face => face.kind);
    patches.forEach((patch, p) => {
        const face = faces[p];
        const place = hasCase ? -1 : coloured.indexOf(face.groups[0]);
        patch.kind = face.kind ?? (place < 0 ? "wall" : "group");
        patch.inner = face.inner;
        patch.label = [titleOf(face), ...face.groups].join(" · ");
        patch.colour = place < 0 ? colourOf(patch) : GROUP_COLOURS[place % GROUP_COLOURS.length];
        patch.isOpening = Boolean(face.opening);
        if (isCap(face)) patch.colour = OPENING_COLOUR;
    });
}

function buildFaces() {
    const data = pageData("faces");
    const device = unpackDevice(pageData("picture"));
    const plane = device.dimension === 2;
    for (const face of data.faces) face.measure = face.opening?.area ?? face.measure;
    colourPatches(device.patches, data.faces);
    const hint = html("p", {class: "soft"}, "Click on it or on its row, to get the line that names it in a case.");
    const details = html("div", {id: "chosen", "aria-live": "polite"}, html("h2", {}, "Choose a face"), hint);
    let chosen = -1;

    function choose(p) {
        if (chosen >= 0) device.patches[chosen].marking = null;
        chosen = p;
        device.patches[p].marking = CHOSEN_COLOUR;
        details.replaceChildren(...detailsOf(data.faces[p], data, plane));
        rows.forEach((row, i) => row.setAttribute("aria-selected", i === p));
        list.scrollTop = clamp(list.scrollTop, rows[p].offsetTop + 40 - list.clientHeight, rows[p].offsetTop - 40);
        view.draw();
    }
    // Each further click on one spot takes the next face behind it.
    const pick = (under, isRepeat) =>
        under.length && choose(under[isRepeat ? (under.indexOf(chosen) + 1) % under.length : 0]);
    const view = deviceView(device, new Set(), 1, pick);
    const caps = [...data.faces.keys()].filter(p => isCap(data.faces[p]));
    const listed = [...caps, ...[...data.faces.keys()].filter(p => !isCap(data.faces[p]))];
    const nameOf = face => (isCap(face) ? `opening ${face.opening.number}` : face.number ? numberOf(face) : "–");
    const list = table(
        ["face", "group", plane ? `length, ${data.unit}` : `area, ${data.unit}²`],
        listed.map(p => [
            html("span", {}, swatch(cssColour(device.patches[p])), nameOf(data.faces[p])),
            isCap(data.faces[p]) ? `hollow ${data.faces[p].opening.hollow}` : data.faces[p].groups.join(", "),
            rounded(data.faces[p].measure, 4),
        ]),
    );
    const rows = [];
    [...list.querySelectorAll("tr")].slice(1).forEach((row, i) => (rows[listed[i]] = row));
    rows.forEach((row, p) =>
        fill(row, {tabindex: 0, onclick: () => choose(p), onkeydown: event => event.key === "Enter" && choose(p)}, []),
    );
    whenSized(view.node, view.draw);
    const help = plane
        ? "Click on a curve. Drag to turn."
        : "Drag to turn. Click on a face, and again for the one behind it.";
    const openings = caps.length ? `, and ${caps.length} opening${caps.length > 1 ? "s" : ""} in blue` : "";
    const counts = `${data.faces.length - caps.length} faces${openings}`;
    document.title = `${data.file} · thinair`;
    fill(document.querySelector("main"), {}, [
        html("h1", {}, data.file),
        html("p", {class: "soft"}, `${counts}. Paste a line under “boundaries:”, and set its type.`),
        html(
            "div",
            {class: "cards"},
            card("Faces", help, 7, view.node),
            html("section", {style: "--span:5", "data-span": 5}, details, list),
        ),
    ]);
}

buildFaces();
