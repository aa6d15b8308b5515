#!/usr/bin/env python3
"""Times `thinair auralize` beside `sox fir`, and the block interface against real time.

    bench/auralize.py [--build FOLDER] [--minutes N] [--repeats N]

Both programs convolve the same 16-bit stereo noise with the same one-second response, and write 32-bit floats.
"""
import array
import math
import random
import subprocess
import tempfile
from pathlib import Path

from common import Cost, ROOT, command_in, measure, median_cost, parser_with_build

RATE_HZ = 48000
FLOAT = ["-e", "floating-point", "-b", "32"]


def write_inputs(folder: Path, minutes: float) -> None:
    """Noise that fades by 60 dB in a second, as text for sox and as WAV; and the sound."""
    generator = random.Random(1)
    taps = array.array("f", (generator.gauss(0, 0.004) * math.exp(-6.9 * n / RATE_HZ) for n in range(RATE_HZ)))
    (folder / "response.txt").write_text("\n".join(map(repr, taps)))
    subprocess.run(["sox", "-t", "f32", "-r", str(RATE_HZ), "-c", "1", "-", str(folder / "response.wav")],
                   input=taps.tobytes(), check=True)
    subprocess.run(["sox", "-R", "-r", str(RATE_HZ), "-c", "2", "-n", "-b", "16", str(folder / "input.wav"),
                    "synth", str(60 * minutes), "whitenoise", "whitenoise", "vol", "0.5"], check=True)


def compare_files(thinair: Path, folder: Path, repeats: int) -> None:
    response, sound, output = str(folder / "response.wav"), str(folder / "input.wav"), folder / "output.wav"
    commands = {
        "thinair auralize": [str(thinair), "auralize", "--quiet", response, sound, "-o", str(output)],
        "sox fir": ["sox", sound, *FLOAT, str(output), "fir", str(folder / "response.txt")],
    }
    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    for _ in range(repeats):
        for name, command in commands.items():
            output.unlink(missing_ok=True)
            costs[name].append(measure(command))
    medians = {name: median_cost(runs) for name, runs in costs.items()}
    for name, cost in medians.items():
        print(f"{name:18} {cost.wall_s:6.2f} s {cost.cpu_s:6.2f} s of CPU {cost.peak_mb:6.1f} MB")
    ours, theirs = medians.values()
    print(f"{'ratio':18} {ours.wall_s / theirs.wall_s:6.2f}   {ours.cpu_s / theirs.cpu_s:6.2f}")


def time_blocks(thinair: Path, player: Path, folder: Path) -> None:
    case = ROOT / "examples" / "compression-driver.yaml"
    subprocess.run([thinair, "ir", case, "--duration", str(4096 / RATE_HZ), "-o", folder, "--quiet"],
                   check=True, capture_output=True)
    for name, response in (("driver, 4096 taps", "outlet.wav"), ("one second", "response.wav")):
        speed = subprocess.run([player, folder / response, "64"], check=True, capture_output=True, text=True).stdout
        print(f"{name:18} {float(speed):6.0f} times real time, stereo in blocks of 64 frames")


def main() -> None:
    parser = parser_with_build(__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    thinair = Path(command_in(arguments.build))
    with tempfile.TemporaryDirectory() as name:
        write_inputs(Path(name), arguments.minutes)
        compare_files(thinair, Path(name), arguments.repeats)
        time_blocks(thinair, arguments.build / "bench" / "bench-player", Path(name))


if __name__ == "__main__":
    main()
