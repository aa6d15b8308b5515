// The page of a tuning: the goals before and after, and the values that were changed.

function missText(goal, miss) {
    if (goal.goal_hz) return `${signed(miss, 1)}\u00a0cents`;
    return goal.unit ? `${rounded(miss)}\u00a0${goal.unit}` : rounded(miss);
}

function verdict(goal) {
    if (goal.met === null) return goal.before > 0 ? `${percent(goal.after / goal.before)} of before` : "–";
    return goal.met ? "met" : "not met";
}

function goalsCard(goals) {
    const cell = (goal, when) =>
        missText(goal, goal[when]) + (goal.goal_hz ? ` (${hertz(goal[`${when}_hz`], 6)})` : "");
    const rows = goals.map(goal => [goal.goal, cell(goal, "before"), cell(goal, "after"), verdict(goal)]);
    const note = "How far each is missed, on a mesh made for that design. Over a band, it is the root mean square.";
    return card("Goals", note, 12, table(["Goal", "Before", "After", ""], rows, "named"));
}

function valuesCard(variables) {
    const rows = variables.map(({key, unit, low, high, before, after, on_bound: bound, changes_nothing: isIdle}) => {
        const shown = value => `${rounded(value, 7)}${unit && `\u00a0${prettyUnit(unit)}`}`;
        const remark = isIdle ? "changes nothing" : bound ? `on its ${bound} bound` : "";
        return [key, shown(before), shown(after), `${shown(low)} to ${shown(high)}`, remark];
    });
    const bare = variables.some(({unit}) => !unit) ? " A bare number is in the unit of its file." : "";
    const heads = ["Key", "Before", "After", "Bounds", ""];
    return card("Values", `tuned.yaml is the case with these.${bare}`, 12, table(heads, rows, "named"));
}

function pitchCard(goals, span) {
    const x = goals.map(goal => goal.goal_hz);
    const range = [Math.min(...x) / 1.06, Math.max(...x) * 1.06];
    const series = [
        {label: "after", colour: BLUE, dots: true, x, y: goals.map(goal => goal.after)},
        {label: "before", colour: GREY, dots: "open", x, y: goals.map(goal => goal.before)},
    ];
    const reach = 1.2 * Math.max(peakOf(series.flatMap(one => one.y).filter(Number.isFinite)), 4);
    const axes = {
        x: {label: "The goal's pitch (Hz)", range, log: true, format: hz => hertz(hz, 6)},
        y: {label: "Sharp or flat (cents)", range: [-reach, reach], format: cents => `${fixed(cents, 1)} cents`},
    };
    return card("Pitches", "Above 0 is sharp.", span, plot({...axes, series, height: 300}));
}

function bandCard(goal, curves, span) {
    const {hz} = curves;
    const unit = prettyUnit(curves.unit ?? "");
    const isBeam = goal.kind === "beamwidth";
    const part = (values, arc) => values.slice(arc * hz.length, (arc + 1) * hz.length);
    const differs =
        isBeam &&
        ["after", "goal"].some(key => part(curves[key], 1).some((value, i) => Math.abs(value - curves[key][i]) > 0.5));
    const plots = (differs ? ["Horizontal beamwidth", "Vertical beamwidth"] : ["Beamwidth"]).flatMap((name, arc) => {
        const series = [
            {label: "after", colour: BLUE, bold: true, x: hz, y: part(curves.after, arc)},
            {label: "before", colour: GREY, x: hz, y: part(curves.before, arc)},
            goal.kind !== "least" && {label: "goal", colour: ORANGE, dashed: true, x: hz, y: part(curves.goal, arc)},
        ].filter(Boolean);
        const y = isBeam
            ? {label: `${name} (degrees)`, least: 10, format: value => `${fixed(value, 1)}°`}
            : {label: `Level (${unit})`, least: 3, depth: 80, format: level => `${fixed(level, 2)} ${unit}`};
        return plot({x: {...frequencyAxis({band_hz: [hz[0], hz.at(-1)]}), zoom: makeZoom()}, y, series, height: 300});
    });
    return card(
        goal.goal,
        isBeam ? "The angle within which the level stays less than 6 dB below that on the axis." : "",
        span,
        plots,
    );
}

function build() {
    const [tuning, curves] = ["summary", "curves"].map(pageData);
    const pitches = tuning.goals.filter(goal => goal.goal_hz).sort((a, b) => a.goal_hz - b.goal_hz);
    const makers = [
        ...(pitches.length ? [span => pitchCard(pitches, span)] : []),
        ...tuning.goals.flatMap((goal, i) => (goal.goal_hz ? [] : [span => bandCard(goal, curves[i], span)])),
    ];
    const plots = makers.map(make => make(6));
    const designs = `${tuning.designs} design${tuning.designs > 1 ? "s" : ""}`;
    const scope = `Tuned in ${designs} and ${rounded(tuning.seconds, 2)} s · `;
    const link = html("a", {href: "best/report.html"}, "the tuned design's report");
    document.title = `${tuning.case} · thinair`;
    fill(document.querySelector("main"), {}, [
        html("header", {}, html("div", {}, html("h1", {}, tuning.case), html("p", {class: "soft"}, scope, link))),
        tuning.warnings.map(text => html("p", {class: "notice"}, html("b", {}, "Warning: "), text)),
        html("div", {class: "cards"}, inRows(plots, goalsCard(tuning.goals), valuesCard(tuning.variables))),
        html("footer", {}, `thinair ${tuning.version}. The numbers are in tune.json.`),
    ]);
}

build();
