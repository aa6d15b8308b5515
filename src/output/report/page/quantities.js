// What each kind of receiver measures: its title, its unit, and which plots suit it.

const withLength = metres => (metres < 0.1 ? `${millimetres(metres)}\u00a0mm` : `${rounded(metres)}\u00a0m`);
const unitInput = unit => (unit === "input" ? "a unit input" : `1\u00a0${prettyUnit(unit)}`);
const isPlainRatio = ({kind, unit}) => ["reflection", "transmission"].includes(kind) || ["", "1"].includes(unit);
const topLevel = ({curve}) => curve?.level.reduce((a, b) => Math.max(a, b)) ?? 0;

// What `sounds` has players, what `travels` has a group delay, and what `rings` has a decay and a waterfall.
function kindOf({kind, unit, distance_m: distance, source_unit: source}) {
    const voltage = source === "Pa" && unit !== "V" ? "Sensitivity" : "Voltage";
    const sound = {title: "Sound pressure", name: "Level", sounds: true, travels: true, rings: true};
    return {
        surface: {...sound, where: "The mean over the faces."},
        point: {...sound, where: "At a point in the air."},
        microphone: {...sound, where: "At the ear simulator's microphone."},
        far: {...sound, where: `At a distance of ${withLength(distance)}.`},
        polar: {...sound, where: `On the axis, at ${withLength(distance)}.`},
        voltage: {...sound, title: voltage, name: voltage, where: ""},
        transmission: {...sound, title: "Transmission", name: "Transmission", where: "0 dB is all the incoming power."},
        reflection: {title: "Reflection", name: "Reflection", where: "The reflected pressure over the incoming one."},
        impedance: {
            title: "Acoustic impedance",
            name: "Impedance",
            where: "Pressure over flow.",
            sounds: true,
            rings: true,
        },
        electrical: {title: "Electrical impedance", name: "Impedance", where: "Voltage over current."},
        displacement: {title: "Travel", name: "Travel", where: "How far it moves from its rest."},
        velocity: {title: "Speed", name: "Speed", where: "The mean over the faces."},
    }[kind];
}

// A scale is {unit, gain, isLevel, note, axis}: the gain multiplies |H|. A driver is at 2.83 V, as in data sheets.
function scaleOf(channel, fileUnit) {
    const {kind, source_unit: source} = channel;
    const isDriven = source === "V";
    const top = 10 ** (topLevel(channel) / 20);
    if (kind === "reflection") return {unit: "%", gain: 100, axis: {fromZero: true}};
    if (kind === "electrical") return {unit: "Ω", gain: 1, axis: {fromZero: true}};
    if (kind === "impedance") return {unit: channel.unit, gain: 1, axis: {log: true, least: 6, depth: 100}};
    if (["displacement", "velocity"].includes(kind)) {
        const drive = isDriven ? 2.83 * Math.SQRT2 : 1;
        const {factor, unit} = prefixFor(drive * top, kind === "velocity" ? "m/s" : "m");
        const note = isDriven ? "The peak, at 2.83\u00a0V rms." : `The peak, for a peak of ${unitInput(source)}.`;
        return {unit, gain: drive * factor, note, axis: {fromZero: true}};
    }
    const level = {isLevel: true, axis: {least: 6, depth: 100}};
    if (!isDriven || kindOf(channel).name !== "Level") return {...level, unit: fileUnit, gain: 1};
    const gain = 2.83 / 20e-6;
    const note = `At 2.83\u00a0V rms, which is the CSV file's level_db plus ${inDecibels(decibels(gain))}.`;
    return {...level, unit: "dB SPL", gain, note};
}

// How a receiver's spectrum is shown. `of` turns the CSV file's level_db into the value on the axis.
function quantityOf(channel) {
    const {title, name, where} = kindOf(channel);
    const fileUnit = isPlainRatio(channel) ? "dB" : `dB re 1 ${channel.unit}`;
    const {unit, gain, isLevel, note, axis} = scaleOf(channel, fileUnit);
    const isConverted = unit !== fileUnit;
    const digits = value => (isLevel ? fixed(value, 2) : rounded(value, 4));
    const inFile = value => (isLevel ? value : decibels(value)) - decibels(gain);
    return {
        title,
        note: [where, note].filter(Boolean).join(" "),
        unit,
        fileUnit,
        isConverted,
        digits,
        of: level => (isLevel ? level + decibels(gain) : gain * 10 ** (level / 20)),
        axis: {
            ...axis,
            label: `${name} (${unit})`,
            format: value => `${digits(value)} ${unit}`,
            aside: value => isConverted && `${fixed(inFile(value), 2)} ${fileUnit} in the CSV file`,
        },
    };
}
