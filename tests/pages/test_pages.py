"""Uses the pages as a reader would, and holds what they say to the files beside them.

    test_pages.py THINAIR [TEST...]
"""
import bisect
import csv
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from browser import DESK, PHONE, Browser

ROOT = Path(__file__).resolve().parents[2]
SPL_DB = 20 * math.log10(2.83 / 20e-6)
TUBE = (f"mesh: {ROOT}/meshes/tube.geo\nunit: mm\ngeometry: axisymmetric\nlosses: boundary-layer\n"
        "parameters: {radius: 10, step: 5}\nband: [100, 4000]\n")
CLOSED = TUBE + "receivers: {end: {surface: outlet}}\nboundaries: {inlet: piston, "
FILES = {
    "damped.yaml": CLOSED + "outlet: {type: impedance, resistance: 8000}}\nair: {speed_of_sound: 343.2}\n"
                            "goals: [{receiver: end, resonance: 1, hz: 1000}]\n",
    "open.yaml": CLOSED + "outlet: anechoic}\nduration: 4 ms\n",
    "sheet.yaml": TUBE + "receivers: {travel: {displacement: outlet, noise: true}}\nboundaries: {inlet: port,"
                         " outlet: {type: sheet, thickness: 20 um, density: 1400, tension: 300 N/m}}\n",
    "loud.yaml": TUBE + "receivers: {end: {surface: outlet}}\nboundaries: {outlet: anechoic, inlet: {type: driver,"
                        " Re: 6, Mmd: 1 g, Rms: 1, Bl: {polynomial: [3, 0.3, -0.3]}, Kms: 1100}}\n",
    "reed.yaml": f"bore: {ROOT}/meshes/clarinet.ow\nband: [20, 1500]\nlosses: boundary-layer\nsample_rate: 8000\n"
                 "boundaries: {inlet: reed}\nreceivers: {room: {far: [1, 0.6, 0]}}\n",
    "ball.geo": 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 30, 30, 30}; Sphere(2) = {15, 15, 15, 6};\n'
                "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;} Mesh.MeshSizeMax = 10;\n",
}
JOBS = {
    "box": ["ir", ROOT / "examples/vented-box.yaml", "--sensitivity", "70", "--receiver", "coil"],
    "tube": ["ir", "damped.yaml"],
    "burst": ["run", "open.yaml", "--signal", "burst:2000:4:hann", "--amplitude", "0.01"],
    "ringing": ["run", "damped.yaml", "--signal", "burst:1700:10", "--duration", "40ms"],
    "study": ["study", "damped.yaml", "--vary", "boundaries.outlet.resistance=2000:12000:6"],
    "tuned": ["tune", "damped.yaml", "--vary", "air.speed_of_sound=300..350"],
    "sheet": ["ir", "sheet.yaml"],
    "loud": ["distortion", "loud.yaml", "--amplitude", "1,4", "--frequencies", "150:600:3:log"],
    "reed": ["play", "reed.yaml"],
    "faces": ["info", "ball.geo"],
}


def setUpModule():
    global page
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    unittest.addModuleCleanup(folder.cleanup)
    os.chdir(folder.name)
    for name, text in FILES.items():
        Path(name).write_text(text)
    page = Browser(Path("profile").resolve())
    unittest.addModuleCleanup(page.close)


def show(job, size=DESK):
    if not Path(job).exists():
        done = subprocess.run([THINAIR, *JOBS[job], "-o", job, "--threads", "1"], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
    page.open(Path(job, "faces.html" if job == "faces" else "report.html"), size)


def rows_of(path):
    with open(path) as file:
        return list(csv.DictReader(file))


def looked_up(path, column, x):
    """On the parabola through the three rows around x, which is of the first column."""
    rows = [(float(next(iter(row.values()))), float(row[column])) for row in rows_of(path)]
    first = min(max(bisect.bisect(rows, (x,)) - 1, 0), len(rows) - 3)
    near = rows[first:first + 3]
    return sum(y * math.prod((x - b) / (a - b) for b, _ in near if b != a) for a, y in near)


def summary_of(job):
    return json.loads(Path(job, "summary.json").read_text())


def numbers(text):
    return [float(number) for number in re.findall(r"-?\d+\.?\d*(?:e[-+]\d+)?", text)]


def text_of(element):
    return page.value(f"{element}.textContent")


def part(title, kind=".plot", index=0):
    return f'all("{kind}", titled("{title}"))[{index}]'


def places(element, *shares):
    """Along the middle of a plot's frame, or of a view."""
    left, top, width, height = page.box(element)
    before, after = page.value(f'{element}.matches(".plot") ? [MARGIN.left, MARGIN.right] : [0, 0]')
    return [(left + before + share * (width - before - after), top + 0.45 * height) for share in shares]


def readout(element):
    return text_of(f'{element}.querySelector(".readout")')


def read(element, share):
    page.point(*places(element, share))
    return readout(element)


def span_of(element):
    """The abscissae at a plot's two ends, by the keyboard."""
    page.value(f"{element}.focus()")
    return [page.type(key) or numbers(readout(element))[0] for key in ("Home", "End")]


def titles():
    return page.value('all("h2").map(one => one.textContent)')


def cells(title):
    rows = page.value(f'all("tr", titled("{title}")).map(row => [...row.cells].map(cell => cell.textContent))')
    return [[cell.replace("\u00a0", " ").replace("−", "-") for cell in row] for row in rows]


class Pages(unittest.TestCase):
    def tearDown(self):
        complaints, page.complaints = page.complaints, []
        self.assertEqual(complaints, [])

    def assert_tidy(self):
        """Nothing is broken or wider than the window, and the cards fill their rows."""
        markup = re.sub('href="[^"]*', "", page.value('all("main")[0].innerHTML'))
        self.assertEqual(re.findall(".{0,40}(?:NaN|undefined|Infinity|>null|>false)", markup), [])
        self.assertEqual(page.value("document.documentElement.scrollWidth - document.documentElement.clientWidth"), 0)
        boxes = page.value('all("section").map(one => one.getBoundingClientRect()).map(box => [box.top, box.right])')
        self.assertEqual(len({round(right) for right in dict(boxes).values()}), 1)

    def assert_reads(self, title, share, path, column, convert, delta, line=1):
        """The read-out's line is the file's column, at the read-out's abscissa. Returns the read-out."""
        text = read(part(title), share)
        lines = text.split("\n")
        expected = convert(looked_up(path, column, numbers(lines[0])[0]))
        self.assertAlmostEqual(numbers(lines[line].split(": ")[-1])[0], expected, delta=delta, msg=text)
        return text

    def test_each_receiver_has_its_own_unit_and_plots(self):
        for size in DESK, PHONE:
            show("box", size)
            text = self.assert_reads("Sound pressure", 0.4, "box/around.csv", "level_db", lambda db: db + SPL_DB, 0.011)
            self.assertRegex(text, "dB SPL\n.* dB re 1 Pa/V in the CSV file")
            self.assert_reads("Sound pressure", 0.4, "box/around.csv", "level_db", float, 0.011, line=2)
            self.assert_reads("Group delay", 0.3, "box/around.delay.csv", "group_delay_s", lambda s: 1e3 * s, 0.01)
            self.assert_tidy()

            page.press('button("coil")')
            text = self.assert_reads("Electrical impedance", 0.25, "box/coil.csv", "level_db",
                                     lambda db: 10 ** (db / 20), 0.02)
            self.assertIn(" Ω\n", text)
            self.assert_tidy()

            page.press('button("travel")')
            text = self.assert_reads("Travel", 0.3, "box/travel.csv", "level_db",
                                     lambda db: 2.83 * math.sqrt(2) * 1e3 * 10 ** (db / 20), 0.002)
            self.assertIn(" mm\n", text)
            self.assertIn("at 2.83 V rms", text_of('titled("Travel")'))
            self.assertNotIn("time of flight", text_of('all("main")[0]'))
            self.assertFalse({"Listen", "Group delay", "Waterfall"} & set(titles()))
            self.assert_tidy()

    def test_the_other_plots_of_a_far_receiver_agree_with_the_files(self):
        show("box")
        self.assert_reads("Phase", 0.3, "box/around.csv", "phase_deg", float, 0.06)
        self.assert_reads("Directivity", 0.6, "box/around.directivity.csv", "directivity_index_db", float, 0.011)
        self.assert_reads("Power", 0.4, "box/power.csv", "transmitted_w", lambda w: 10 * math.log10(w), 0.011)
        hz, degrees, level = numbers(read(part("Horizontal arc"), 0.8))
        table = Path(f"box/around/around hor {degrees:g}.txt").read_text().splitlines()
        nearest = min((numbers(row) for row in table if row[0] != "*"), key=lambda row: abs(row[0] - hz))
        self.assertAlmostEqual(level, nearest[1] - SPL_DB - looked_up("box/around.csv", "level_db", nearest[0]),
                               delta=0.02)
        self.assertIn("at 1 m", text_of('titled("Horizontal arc")'))
        peak = summary_of("box")["receivers"]["around"]["resonances"][0]
        for shown, value in zip(cells("Resonances")[1], [peak["frequency_hz"], peak["level_db"] + SPL_DB]):
            self.assertAlmostEqual(float(shown), value, delta=0.051)
        # The flight takes 2.9 ms, and the band's top blurs an arrival by half its period.
        self.assertAlmostEqual(numbers(text_of('titled("Waterfall")').split("zero")[1])[0], 2.9, delta=0.33)

    def test_a_drag_zooms_even_past_the_edge_and_so_does_the_keyboard(self):
        plot = part("Sound pressure")
        for size in PHONE, DESK:
            show("tube", size)
            page.drag(*places(plot, 0.5, 1.07))
            low, high = span_of(part("Phase"))
            self.assertAlmostEqual(low / math.sqrt(100 * 4000), 1, delta=0.02)
            self.assertEqual(high, 4000)
            page.press('button("Zoom out", titled("Sound pressure"))')
            self.assertEqual(span_of(plot), [100, 4000])
        page.type("Home", "+")
        self.assertAlmostEqual(span_of(plot)[1] / math.sqrt(100 * 4000), 1, delta=0.02)
        page.type("Escape", "Home", "ArrowRight", "ArrowRight")
        hz, level = numbers(readout(plot))[:2]
        self.assertGreater(hz, 100)
        self.assertAlmostEqual(level, looked_up("tube/end.csv", "level_db", hz), delta=0.011)

    def test_an_axisymmetric_device_turns(self):
        for size in DESK, PHONE:
            show("tube", size)
            page.drag(*places(part("Device", ".view"), 0.3, 0.6))
            solid = part("Device", ".view", 1)
            picture = f'{solid}.querySelector("canvas").toDataURL()'
            before = page.value(picture)
            page.drag(*places(solid, 0.6, 0.5))
            self.assertNotEqual(page.value(picture), before)
            page.press('button("Section")')
            self.assertTrue(page.value(f"{solid}.hidden"))

    def test_a_resonance_shows_its_standing_wave(self):
        show("tube")
        peak = summary_of("tube")["receivers"]["end"]["resonances"][1]
        page.press(part("Resonances", "button", 1))
        self.assertAlmostEqual(numbers(text_of(part("Pressure in", "output")))[0], peak["frequency_hz"], delta=0.06)
        view = part("Pressure in", ".view")
        # A whole wave fits the tube. A value has one byte, whose steps are 1.6 % of the peak.
        middle, end = (numbers(read(view, share))[0] for share in (0.5, 0.98))
        self.assertAlmostEqual(abs(end) / 10 ** (peak["level_db"] / 20), 1, delta=0.02)
        self.assertAlmostEqual(middle / end, -1, delta=0.03)
        page.press('button("Move")')
        page.value("new Promise(done => setTimeout(done, 150))")
        self.assertNotEqual(numbers(read(view, 0.98))[0], end)

    def test_a_run_draws_its_input_and_the_wave_on_its_way(self):
        show("burst")
        signal = summary_of("burst")["signal"]
        self.assertEqual((signal["name"], signal["amplitude"]), ("burst:2000:4:hann", 0.01))
        self.assertIn("4 cycles of 2000 Hz under a Hann window, with an amplitude of 0.01 m/s",
                      text_of('titled("Sound pressure")'))

        def burst(ms):
            return 0.01 * math.sin(4 * math.pi * ms) * math.sin(math.pi * ms / 2) ** 2

        ms, speed = numbers(read(part("Sound pressure"), 0.28))
        self.assertAlmostEqual(speed, burst(ms), delta=1e-5)
        ms, pressure = numbers(read(part("Sound pressure", index=1), 0.35))
        self.assertAlmostEqual(pressure, looked_up("burst/end.csv", "value", ms / 1e3), delta=0.004)
        page.value(part("Pressure in", "input") + ".focus()")
        for _ in range(2):
            page.type(*4 * ["ArrowRight"])
            ms = numbers(text_of(part("Pressure in", "output")))[0]
            # A plane wave, 50 mm down the tube. The walls take 0.6 % of it, and a byte's step is 1.6 %.
            self.assertAlmostEqual(numbers(read(part("Pressure in", ".view"), 0.5))[0], 413 * burst(ms - 50 / 343.2),
                                   delta=0.03 * 4.13)

    def test_a_run_decays_as_its_resonance_does(self):
        show("tube")
        t60_ms = float(cells("Resonances")[1][-1])
        show("ringing", PHONE)
        (first, high), (second, low) = (numbers(read(part("Decay"), share)) for share in (0.15, 0.6))
        self.assertAlmostEqual(60 * (second - first) / (high - low) / t60_ms, 1, delta=0.05)
        self.assertIn("Waterfall", titles())
        self.assert_tidy()

    def test_a_study_keeps_its_zoom_and_sound_and_one_player_sounds(self):
        show("study")
        plot, variant = part("Sound pressure"), rows_of("study/study.csv")[3]
        page.drag(*places(plot, 0.3, 0.9))
        page.press('button("Clicks")')
        zoomed = span_of(part("Phase"))
        page.press('button("8000 Pa·s/m")')
        for after, before in zip(span_of(plot), zoomed):
            self.assertAlmostEqual(after / before, 1, delta=0.02)
        self.assertEqual(page.value('button("Clicks").getAttribute("aria-pressed")'), "true")
        self.assert_reads("Sound pressure", 0.2, f"study/{variant['folder']}/end.csv", "level_db", float, 0.011)
        self.assertIn("resistance 12000 Pa·s/m", text_of(part("Sound pressure", ".legend")))
        heads, *rows = cells("Variants")
        row = dict(zip(heads, rows[3]))
        self.assertAlmostEqual(numbers(row["Highest"])[0], float(variant["peak_db"]), delta=0.006)
        self.assertAlmostEqual(numbers(row["At"])[0], float(variant["peak_hz"]), delta=0.06)
        for index in 0, 1:
            left, top, _, height = page.box(f'all("audio")[{index}]')
            page.drag(*2 * [(left + 26, top + height / 2)])
            self.assertEqual(page.value('all("audio").map(audio => audio.paused)'), [index != 0, index != 1])

    def test_a_study_s_table_shows_whole_on_a_phone(self):
        show("study", PHONE)
        self.assertEqual(page.value('all(".scroll").map(one => one.scrollHeight - one.clientHeight)'), [0])
        self.assertLess(max(page.value('all("td").map(cell => cell.offsetHeight)')), 2 * 20)
        self.assert_tidy()

    def test_a_second_spot_of_a_face_is_that_face_and_an_inner_one_is_lit(self):
        lit = """(({data}) => data.filter((red, i) => i % 4 === 0 && red - data[i + 2] > 110).length)(
            all("canvas")[0].getContext("2d").getImageData(0, 0, 2000, 2000))"""
        for size in DESK, PHONE:
            show("faces", size)
            chosen = []
            for share in 0.4, 0.45, 0.45:
                page.drag(*places('all(".view")[0]', share, share))
                chosen.append(text_of('all("#chosen h2")[0]'))
            self.assertIn(numbers(chosen[0])[0], range(8, 14))
            self.assertEqual([one == chosen[0] for one in chosen], [True, True, False])
            page.press('all("tr")[1]')
            self.assertEqual(text_of('all("#chosen h2")[0]'), "Face 7")
            self.assertRegex(text_of('all("#chosen p")[0]'), r"^.*4[45]\d\.\d+ mm²")
            self.assertGreater(page.value(lit), 1000)

    def test_the_painted_walls_fill_their_view(self):
        show("box")
        view = part("Carving and the resonance", ".view")
        height = page.value(f'{view}.querySelector("g").getBBox().height')
        self.assertAlmostEqual(height, page.box(view)[3] - 44, delta=1)

    def test_noise_and_a_sheet(self):
        show("sheet", PHONE)
        self.assert_reads("Thermal noise", 0.3, "sheet/travel.noise.csv", "density", lambda d: 20 * math.log10(d), 0.02)
        page.value(part("Modes of", "input") + ".focus()")
        page.type("ArrowRight")
        second_hz = summary_of("sheet")["sheets"]["outlet"]["modes_hz"][1]
        self.assertAlmostEqual(numbers(text_of(part("Modes of", "output")))[1], second_hz, delta=0.06)
        self.assert_tidy()

    def test_distortion(self):
        show("loud", PHONE)
        row = rows_of("loud/end.distortion.csv")[4]
        self.assertEqual((row["amplitude"], row["frequency_hz"]), ("4", "300"))
        self.assertIn(f"4 V peak: {100 * float(row['thd']):.4g} %", read(part("Harmonic distortion"), 0.5))
        level = 20 * math.log10(float(row["h2"]) / math.sqrt(2) / 20e-6)
        self.assertIn(f"Second: {level:.4g} dB SPL", read(part("Harmonics at"), 0.5))
        self.assert_tidy()

    def test_a_played_note(self):
        show("reed", PHONE)
        note = summary_of("reed")["notes"][0]
        self.assertEqual(cells("Notes")[1][2:4], [f"{note['pitch_hz']:.2f}", note["nearest"]])
        self.assertIn("inlet: reed", text_of('titled("Device")'))
        self.assert_tidy()

    def test_a_tuning(self):
        show("tuned", PHONE)
        goal = json.loads(Path("tuned/tune.json").read_text())["goals"][0]
        self.assertIn(f"after: {goal['after']:.1f} cents", read(part("Pitches"), 0.5))
        self.assertEqual(cells("Values")[1][2:], ["300 m/s", "300 m/s to 350 m/s", "on its lower bound"])
        warning, card = page.value('[all(".notice").at(-1), all("section")[0]].map(one => one.offsetTop)')
        self.assertGreater(card - warning - page.value('all(".notice").at(-1).offsetHeight'), 8)
        self.assert_tidy()


if __name__ == "__main__":
    if not shutil.which("chromium"):
        sys.exit(77)
    THINAIR = Path(sys.argv.pop(1)).resolve()
    unittest.main()
