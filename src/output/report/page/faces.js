// The page of a file's faces: a click on one tells how a case names it.

const CHOSEN_COLOUR = [255, 196, 0];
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
const titleOf = face => (face.number ? `Face ${numberOf(face)}` : "A face without a number");

// Without the dust that rounding leaves.
function coordinate(face, value) {
    const size = Math.max(...minus(face.high, face.low));
    return Math.abs(value) < 1e-6 * size ? 0 : Number(value.toPrecision(6));
}

// The ways to choose the face, each as what it takes and a line for the case's boundaries.
function linesOf(face, faces) {
    const key = yamlWord(face.boundary ?? (face.number ? `face${face.number}` : "face"));
    const type = face.kind ?? "piston";
    const taking = test => (n => (n > 1 ? `${n} faces` : "this face"))(faces.filter(test).length);
    const position = coordinate(face, face.low[face.axis] ?? 0);
    const inPlane = other => other.axis === face.axis && coordinate(other, other.low[face.axis]) === position;
    return [
        face.number && ["By number: this face", `${key}: {type: ${type}, faces: [${yamlWord(numberOf(face))}]}`],
        ...face.groups.map(group => [
            `By group: ${taking(other => other.groups.includes(group))}`,
            `${yamlWord(group)}: ${type}`,
        ]),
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
        face.groups.length ? `In the group ${face.groups.join(" and ")}.` : "In no group.",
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
    });
}

function buildFaces() {
    const data = JSON.parse(document.getElementById("faces").textContent);
    const device = unpackDevice(JSON.parse(document.getElementById("picture").textContent));
    const plane = device.dimension === 2;
    colourPatches(device.patches, data.faces);
    const details = html("div", {id: "chosen", "aria-live": "polite"}, html("h2", {}, "Click on a face"));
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
    // Each further click on a place takes the next face behind it.
    const pick = under => under.length && choose(under[(under.indexOf(chosen) + 1) % under.length]);
    const view = plane ? sectionView(device, new Set(), pick) : solidView(device, new Set(), 1, pick);
    const list = table(
        ["face", "group", plane ? "length" : "area"],
        data.faces.map((face, p) => [
            html("span", {}, swatch(cssColour(device.patches[p])), face.number ? numberOf(face) : "–"),
            face.groups.join(", "),
            rounded(face.measure, 4),
        ]),
    );
    const rows = [...list.querySelectorAll("tr")].slice(1);
    rows.forEach((row, p) =>
        fill(row, {tabindex: 0, onclick: () => choose(p), onkeydown: event => event.key === "Enter" && choose(p)}, []),
    );
    whenSized(view.node, view.draw);
    const help = plane ? "Click on a curve." : "Drag to turn. Click on a face, and again for the one behind it.";
    document.title = `${data.file} · thinair`;
    fill(document.querySelector("main"), {}, [
        html("h1", {}, data.file),
        html("p", {class: "soft"}, `${data.faces.length} faces. Paste a line under “boundaries:”, and set its type.`),
        html(
            "div",
            {class: "cards"},
            card("Faces", help, 7, view.node),
            html("section", {style: "--span:5"}, details, list),
        ),
    ]);
}

buildFaces();
