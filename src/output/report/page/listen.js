// Players for a sound before and after the device. The page makes the sounds itself.

function noiseSource() {
    let seed = 1;
    return () => (seed = (seed * 48271) % 2147483647) / 2 ** 30 - 1;
}

// Plucked strings by Karplus and Strong's method, over a hi-hat.
function makeMusic(rate) {
    const notes = [45, 57, 64, 69, 41, 60, 65, 72, 48, 64, 67, 76, 43, 62, 71, 74];
    const beat = Math.round(0.19 * rate);
    const sound = new Float32Array((notes.length + 4) * beat);
    const noise = noiseSource();
    notes.forEach((note, k) => {
        const string = count(Math.max(2, Math.round(rate / (440 * 2 ** ((note - 69) / 12)) + 0.5)), noise);
        const length = 5 * beat;
        const mean = string.reduce((a, b) => a + b) / string.length;
        for (let n = 0, i = 0; n < length; n++, i = n % string.length) {
            sound[k * beat + n] += (string[i] - mean) * (1 - n / length) + 0.3 * noise() * Math.exp((-90 * n) / rate);
            string[i] = (string[i] + string[(i + 1) % string.length]) / 2;
        }
    });
    return sound;
}

// One-pole low-passes two octaves apart, each with half the gain of the one below, add up to 3 dB an octave.
function makePinkNoise(rate) {
    const noise = noiseSource();
    const poles = count(6, k => ({gain: 2 ** -k, pull: 1 - Math.exp((-2 * Math.PI * 20 * 4 ** k) / rate), level: 0}));
    return Float32Array.from({length: 2 * rate}, (_, n) => {
        const white = noise();
        const fade = Math.min(1, (50 * n) / rate, 50 * (2 - n / rate));
        return (
            fade * poles.reduce((sum, pole) => sum + pole.gain * (pole.level += pole.pull * (white - pole.level)), 0)
        );
    });
}

const makeClicks = rate =>
    Float32Array.from({length: 2 * rate}, (_, n) => Number(n % Math.round(rate / 2) === Math.round(rate / 10)));

function convolve(x, h) {
    const length = x.length + h.length - 1;
    const size = powerOfTwo(length);
    const [a, b] = spectrumOf(x, size);
    const [c, d] = spectrumOf(h, size);
    const re = a.map((_, k) => a[k] * c[k] - b[k] * d[k]);
    const im = a.map((_, k) => a[k] * d[k] + b[k] * c[k]);
    fourier(im, re);
    return re.subarray(0, length).map(value => value / size);
}

// Gives the player a 16-bit WAV file, whose peak is at half of full scale.
function load(audio, samples, rate) {
    const gain = 16384 / (peakOf(samples) || 1);
    const bytes = 2 * samples.length;
    const words = (...values) => new Uint32Array(values);
    const parts = [
        "RIFF",
        words(36 + bytes),
        "WAVEfmt ",
        words(16, 0x10001, rate, 2 * rate, 0x100002),
        "data",
        words(bytes),
        new Int16Array(samples.map(value => Math.round(gain * value))),
    ];
    URL.revokeObjectURL(audio.src);
    audio.src = URL.createObjectURL(new Blob(parts, {type: "audio/wav"}));
}

// Only one player sounds at a time.
document.addEventListener(
    "play",
    event => document.querySelectorAll("audio").forEach(audio => audio === event.target || audio.pause()),
    true,
);

// The next card of players starts with the sound that was chosen last.
let chosenSound = 0;

function listenCard(summary, channel) {
    const rate = summary.sample_rate;
    const [before, after] = count(2, () => html("audio", {controls: ""}));
    const player = (label, audio) => html("label", {class: "player"}, label, audio);
    const cut = channel.outline
        ? ` The page holds the first ${rounded(channel.samples.length / rate)} s of the response.`
        : "";
    if (["run", "play"].includes(summary.job)) {
        load(after, channel.samples, rate);
        return card("Listen", `Scaled to a comfortable peak.${cut}`, 5, player("At the receiver", after));
    }
    const makers = [makeMusic, makePinkNoise, makeClicks];
    const choose = chosen => {
        chosenSound = chosen;
        setTimeout(() => {
            const sound = makers[chosen](rate);
            load(before, sound, rate);
            load(after, convolve(sound, channel.samples), rate);
        });
    };
    const buttons = choices(["Music", "Pink noise", "Clicks"], choose, chosenSound);
    const note = `Both are scaled to the same peak. The response ends above ${hertz(summary.band_hz[1])}.${cut}`;
    return card(
        "Listen",
        note,
        5,
        html("div", {class: "choices"}, buttons),
        player("Before", before),
        player("Through the device", after),
    );
}
