// Puts the page together.

const JOBS = {
    ir: "Impulse response",
    sweep: "Frequency sweep",
    check: "Check against the frequency domain",
    run: "Transient run",
    play: "Played",
    distortion: "Distortion",
};
const LOSSES = {
    narrow: "wall losses with narrow gaps",
    "boundary-layer": "thin-layer wall losses",
    none: "no wall losses",
};

const totalSeconds = summary => Object.values(summary.seconds).reduce((sum, seconds) => sum + seconds, 0);
const grouped = number => number.toLocaleString("en");

function largestDifference(summary) {
    const differences = Object.values(summary.receivers)
        .flatMap(receiver => receiver.check ?? [])
        .concat(summary.check ?? [])
        .map(row => row.difference ?? 0);
    return differences.length ? peakOf(differences) : null;
}

function heading(summary) {
    const figure = (value, label) => html("div", {}, html("b", {}, value), html("span", {class: "soft"}, label));
    const [low, high] = summary.band_hz;
    const difference = largestDifference(summary);
    const losses = summary.equation === "paper" && summary.losses !== "none" ? "boundary-layer" : summary.losses;
    return html(
        "header",
        {},
        html(
            "div",
            {},
            html("h1", {}, summary.case),
            html("p", {class: "soft"}, `${JOBS[summary.job]} · ${hertz(low)} to ${hertz(high)} · ${LOSSES[losses]}`),
        ),
        html(
            "div",
            {class: "figures"},
            ["ir", "run", "play", "distortion"].includes(summary.job) &&
                figure(percent(summary.error_estimate), "estimated error"),
            difference !== null && figure(percent(difference), "off the frequency domain"),
            summary.mesh_estimate && figure(`${rounded(summary.mesh_estimate.db, 2)}\u00a0dB`, "estimated mesh error"),
            "mesh_error" in summary && figure(percent(summary.mesh_error), "mesh error"),
            figure(grouped(summary.unknowns), "unknowns"),
            figure(`${rounded(totalSeconds(summary), 2)} s`, "to compute"),
        ),
    );
}

function gapVerdict(summary) {
    const gap = summary.gap;
    if (summary.losses === "none")
        return "Wall losses are off, so peaks are higher and ring longer than in the real device.";
    if (!gap) return "No wall is lossy.";
    const where = gap.where_m.map(x => fixed(1e3 * x, 2)).join(", ");
    const place = `The narrowest gap is ${millimetres(gap.width_m)} mm wide, at (${where}) mm.`;
    if (!layersOverlap(summary)) return `${place} The layers of its walls stay apart throughout the band.`;
    const overlap = `${place} The layers of its walls overlap below ${hertz(gap.overlap_hz, 3)}.`;
    if (!ignoresOverlap(summary))
        return `${overlap} The model includes that, to about 0.3 dB on the devices that it was checked on.`;
    const fix = summary.losses === "narrow" ? "--equation model" : "losses: narrow";
    return `${overlap} Do not trust the result there: it may be off by several dB. Use “${fix}”.`;
}

function meshVerdict({resolved_hz: resolved, band_hz: [, high], mesh_error: error, mesh_estimate: estimate}) {
    const reach = !(resolved > 0)
        ? ""
        : resolved >= high
          ? `Fine enough for the wavelength up to ${hertz(resolved, 3)}.`
          : `Too coarse above ${hertz(resolved, 3)}: do not trust the result there.`;
    const shift = estimate?.cents > 0 ? `, and moves resonances by about ${rounded(estimate.cents, 2)} cents` : "";
    const guess = estimate
        ? ` It errs by up to about ${rounded(estimate.db, 2)} dB, at ${hertz(estimate.frequency_hz, 3)}${shift}.`
        : "";
    if (error === undefined) return `${reach}${guess} “ir --refine” measures its error.`;
    return `${reach}${guess} A finer mesh changes the result by ${percent(error)}.`;
}

const terms = entries =>
    html(
        "dl",
        {},
        entries.filter(Boolean).flatMap(([term, text]) => [html("dt", {}, term), html("dd", {}, text)]),
    );

function trustCard(summary) {
    const difference = largestDifference(summary);
    const stepped = summary.job !== "sweep";
    const [error, allowed] = [summary.error_estimate, summary.tolerance].map(percent);
    const estimate =
        summary.job === "check" ? "" : `Fit, basis and stepping err by about ${error}; the case allows ${allowed}. `;
    const checked =
        difference === null ? "" : `Solves in the frequency domain differ by at most ${percent(difference)}.`;
    const engine = [
        summary.slices > 1 && `${summary.slices} slices of the band`,
        summary.basis_vectors && `${grouped(summary.basis_vectors)} basis vectors`,
        summary.poles && `${summary.poles} poles`,
        `${grouped(summary.steps)} steps`,
    ];
    const filter = summary.highpass_hz ? `, high-passed at ${hertz(summary.highpass_hz)}` : "";
    const length = `${grouped(summary.samples)} samples at ${hertz(summary.sample_rate)}`;
    return card(
        "How far to trust it",
        "",
        7,
        terms([
            stepped && ["Method", estimate + checked],
            ["Mesh", meshVerdict(summary)],
            ["Gaps", gapVerdict(summary)],
            stepped && ["Engine", `${summary.engine}: ${engine.filter(Boolean).join(", ")}`],
            summary.samples && ["WAV", `${length}, delayed by ${summary.delay_samples}${filter}`],
        ]),
    );
}

function unpackChannel(summary, packed, polar) {
    const receiver = summary.receivers[packed.name];
    return {
        ...receiver,
        ...packed,
        unit: prettyUnit(receiver.unit),
        curve: packed.curve && unpackCurve(packed.curve),
        polar,
        measured_curve: packed.measured_curve && unpackCurve(packed.measured_curve),
        lossless: packed.lossless && unpackCurve(packed.lossless),
        samples: packed.samples && new Float32Array(bytesOf(packed.samples)),
    };
}

const ratioCard = span => card("No waveform", "This receiver is a ratio of two responses.", span);

// The receiver's cards: the one that goes beside the device, those before the power, and the players.
function receiverCards(summary, curves, channel, motion, span) {
    if (channel.distortion) return distortionCards(summary, channel, span);
    const kind = kindOf(channel);
    const timeline = channel.samples && unpackTimeline(summary, channel);
    const tail = timeline && !summary.notes && tailOf(summary, timeline, curves.drive);
    const listen = timeline && kind.sounds && summary.sample_rate <= 384000 && listenCard(summary, channel);
    const ringing = tail && kind.rings ? [decayCard(tail), waterfallCard(summary, channel, tail)] : [];
    if (["run", "play", "distortion"].includes(summary.job)) {
        const lead = timeline ? responseCard(summary, channel, timeline, curves.drive, span) : ratioCard(span);
        const played = summary.notes ? [notesCard(summary), timeline && timbreCard(summary, channel)] : [];
        return {lead, rest: [motion?.card, ...played, ...ringing], listen};
    }
    const spectral = channel.curve || channel.check;
    const dense = channel.curve?.hz.length >= 25;
    const rest = [
        ...(channel.polar ? polarCards(summary, channel.polar, channel.distance_m) : []),
        motion?.card,
        dense && channel.kind !== "reflection" && resonanceCard(channel, motion),
        spectral && phaseCard(summary, channel),
        dense && kind.travels && delayCard(summary, channel),
        timeline && impulseCard(summary, channel, timeline, tail),
    ];
    const last = [...ringing, channel.noise_curve && noiseCard(summary, channel)];
    return {lead: spectral && levelCard(summary, channel, span), rest, listen, last};
}

function build() {
    const [summary, curves, picture, frames] = ["summary", "curves", "picture", "motion"].map(pageData);
    const device = picture && deviceCard(picture, summary);
    const motion = picture && frames && motionOf(picture, summary, frames);
    const power = curves.power ? powerCards(summary, curves.power) : [];
    const sheets = curves.sheets.flatMap(sheet => sheetCards(summary, sheet));
    const carving = curves.sensitivity ? sensitivityCards(picture, summary, curves.sensitivity) : [];
    const cards = html("div", {class: "cards"});
    const trust = trustCard(summary);
    const buttons = choices(
        curves.channels.map(channel => channel.name),
        chosen => {
            const channel = unpackChannel(summary, curves.channels[chosen], curves.polars[chosen]);
            const {lead, rest, listen, last} = receiverCards(summary, curves, channel, motion, device ? 7 : 12);
            cards.replaceChildren(...inRows(device, lead, carving, rest, listen, last, sheets, power, trust));
        },
    );
    const omitted = Object.keys(summary.receivers).length - curves.channels.length;
    document.title = `${summary.case} · thinair`;
    fill(document.querySelector("main"), {}, [
        heading(summary),
        summary.warnings.map(warning => html("p", {class: "notice"}, html("b", {}, "Warning: "), warning)),
        html(
            "nav",
            {},
            html("span", {class: "soft"}, "Receiver"),
            buttons,
            omitted > 0 && html("span", {class: "soft"}, `and ${omitted} more in the files`),
        ),
        cards,
        html(
            "footer",
            {},
            `thinair ${summary.version}. The numbers are in summary.json and the CSV files beside this page.`,
        ),
    ]);
}

build();
