// Elements, numbers and arrays. Text enters the page only as text nodes, never as markup.

function fill(node, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) {
        if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
        else node.setAttribute(name, value);
    }
    node.append(...children.flat().filter(Boolean));
    return node;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
    fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const card = (title, note, span, ...children) =>
    html(
        "section",
        {style: `--span:${span}`, "data-span": span},
        html("h2", {}, title),
        note && html("p", {class: "soft"}, note),
        ...children,
    );

// Widens the cards of each row, of twelve columns, until they fill it.
function inRows(...cards) {
    const rows = [];
    const spanOf = one => Number(one.dataset.span);
    const widthOf = row => row.reduce((sum, one) => sum + spanOf(one), 0);
    for (const one of cards.flat().filter(Boolean)) {
        if (!rows.length || widthOf(rows.at(-1)) + spanOf(one) > 12) rows.push([]);
        rows.at(-1).push(one);
    }
    for (const row of rows) {
        const edge = i => Math.round((12 * widthOf(row.slice(0, i))) / widthOf(row));
        row.forEach((one, i) => one.style.setProperty("--span", edge(i + 1) - edge(i)));
    }
    return rows.flat();
}

const pageData = id => JSON.parse(document.getElementById(id).textContent);
const swatch = colour => html("span", {class: "swatch", style: `background:${colour}`});

// Buttons of which one is down. Starts with the first, unless another is given.
function choices(labels, choose, first = 0) {
    const press = chosen => {
        buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === chosen));
        choose(chosen);
    };
    const buttons = labels.map((label, i) => html("button", {onclick: () => press(i)}, label));
    press(first);
    return buttons;
}

// The `look` is "named" if the rows start and end with words, and "wide" if the first column is to stay in sight.
function table(heads, rows, look = "") {
    const row = (tag, cells) =>
        html(
            "tr",
            {},
            cells.map(cell => html(tag, {}, cell)),
        );
    return html(
        "div",
        {class: `scroll ${look}`, tabindex: 0},
        html(
            "table",
            {},
            row("th", heads),
            rows.map(cells => row("td", cells)),
        ),
    );
}

// Shows text beside a point of its parent, on the side where there is room.
function showReadout(readout, text, x, y) {
    readout.textContent = text;
    const room = readout.parentNode.clientWidth - readout.offsetWidth;
    readout.style.left = `${clamp(x + 14 < room ? x + 14 : x - 14 - readout.offsetWidth, 0, room)}px`;
    readout.style.top = `${Math.max(0, y - readout.offsetHeight - 10)}px`;
}

const makeReadout = () => html("div", {class: "readout", role: "status"});

function pointerIn(node, event) {
    const box = node.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
}

// The direction of an arrow key on the page; or undefined.
const arrowOf = event => ({ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]})[event.key];
const isShortcut = event => event.ctrlKey || event.metaKey || event.altKey;

// A button that starts and stops an animation. `show` gets the milliseconds since the start, or null at the end.
function playButton(show) {
    let start = null;
    const isOn = () => button.getAttribute("aria-pressed") === "true";
    const frame = now => {
        if (!button.isConnected) button.setAttribute("aria-pressed", false);
        start = isOn() ? (start ?? now) : null;
        show(isOn() ? now - start : null);
        request = isOn() ? requestAnimationFrame(frame) : 0;
    };
    let request = 0;
    const toggle = () => {
        button.setAttribute("aria-pressed", !isOn());
        request ||= requestAnimationFrame(frame);
    };
    const button = html("button", {"aria-pressed": false, onclick: toggle}, "Move");
    return button;
}

// A slider over so many items. `choose` shows one, and returns its description.
function slider(title, length, choose) {
    const label = html("output");
    const input = html("input", {type: "range", min: 0, max: length - 1, value: 0, "aria-label": title});
    const set = index => {
        input.value = index;
        input.setAttribute("aria-valuetext", (label.textContent = choose(index)));
    };
    input.addEventListener("input", () => set(Number(input.value)));
    input.hidden = length < 2;
    set(0);
    return {input, label, set};
}

// Calls draw once the node is in the page, and again whenever its width changes.
function whenSized(node, draw) {
    let width = 0;
    const update = () => node.clientWidth && node.clientWidth !== width && draw((width = node.clientWidth));
    queueMicrotask(update);
    new ResizeObserver(update).observe(node);
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const count = (length, valueAt) => Array.from({length}, (_, i) => valueAt(i));
const decibels = magnitude => 20 * Math.log10(magnitude);
const peakOf = values => values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);

function rounded(value, digits = 3) {
    if (!Number.isFinite(value)) return "–";
    const short = Number(value.toPrecision(digits));
    const size = Math.abs(short);
    return (size && (size < 1e-4 || size >= 1e7) ? short.toExponential() : String(short)).replace(/^-/, "−");
}

const fixed = (value, places) => (Number.isFinite(value) ? value.toFixed(places).replace(/^-/, "−") : "–");
const signed = (value, places) => (value > 0 ? "+" : "") + fixed(value, places);
const inDecibels = level => `${fixed(level, 2)} dB`;
const hertz = (hz, digits = 4) =>
    hz >= 1e4 ? `${rounded(hz / 1e3, digits)}\u00a0kHz` : `${rounded(hz, digits)}\u00a0Hz`;
const percent = fraction => `${rounded(100 * fraction, 2)}\u00a0%`;
const millimetres = metres => rounded(1e3 * metres);

const UNIT_SIGNS = {"^3": "³", "^2": "²", ohm: "Ω", "Pa s": "Pa·s", "degrees Celsius": "°C"};
const prettyUnit = unit => Object.entries(UNIT_SIGNS).reduce((text, pair) => text.replaceAll(...pair), unit);

// The prefix that suits a value, as {factor, unit}. Travel is in millimetres for as long as that reads well.
function prefixFor(value, unit) {
    const isTravel = unit === "m" && value >= 1e-5;
    const step = isTravel ? -1 : clamp(Math.floor(Math.log10(value || 1) / 3), -6, 0);
    return {factor: 1000 ** -step, unit: ["a", "f", "p", "n", "µ", "m", ""][step + 6] + unit};
}

function withPrefix(value, plainUnit) {
    const {factor, unit} = prefixFor(value, plainUnit);
    return `${rounded(value * factor)}\u00a0${unit}`;
}

function bytesOf(base64) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return bytes.buffer;
}

// Splits packed rows of floats into columns with these names.
function columns(base64, ...names) {
    const values = new Float32Array(bytesOf(base64));
    const width = names.length;
    return Object.fromEntries(names.map((name, k) => [name, count(values.length / width, i => values[i * width + k])]));
}

// The Fourier transform of a power-of-two length, in place. Swapping re and im gives the inverse, times the length.
function fourier(re, im) {
    const n = re.length;
    for (let i = 1, j = 0; i < n; i++) {
        let bit = n >> 1;
        for (; j & bit; bit >>= 1) j ^= bit;
        j ^= bit;
        if (i < j) [re[i], re[j], im[i], im[j]] = [re[j], re[i], im[j], im[i]];
    }
    for (let half = 1; half < n; half *= 2) {
        const cos = Math.cos(Math.PI / half);
        const sin = -Math.sin(Math.PI / half);
        for (let start = 0; start < n; start += 2 * half) {
            for (let a = start, b = start + half, c = 1, s = 0; a < start + half; a++, b++) {
                const x = re[b] * c - im[b] * s;
                const y = re[b] * s + im[b] * c;
                const next = c * cos - s * sin;
                re[b] = re[a] - x;
                im[b] = im[a] - y;
                re[a] += x;
                im[a] += y;
                s = c * sin + s * cos;
                c = next;
            }
        }
    }
}

function spectrumOf(samples, size) {
    const re = new Float64Array(size);
    const im = new Float64Array(size);
    re.set(samples);
    fourier(re, im);
    return [re, im];
}

const powerOfTwo = atLeast => 2 ** Math.ceil(Math.log2(atLeast));
