"""A program written against the second release's Python package. It uses every public name.

    calls.py record     prints the figures that the package gives
    calls.py            compares them with values/python.json
"""
import json
import pickle
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

import thinair

HERE = Path(__file__).resolve().parent
TUBE = {"mesh": HERE.parent / "meshes" / "tube.geo", "unit": "mm", "geometry": "axisymmetric", "band": [200, 4000],
        "parameters": {"radius": 10, "step": 5}, "losses": "boundary-layer", "frequencies": {"points": 12},
        "boundaries": {"inlet": "piston"}, "receivers": {"end": {"surface": "outlet"}}}
OPTIONS = {"engine": "reduced", "threads": 1, "sample_rate": 16000, "duration": 0.25, "allow_shell": False}
BURST = np.hanning(64) * np.sin(0.5 * np.arange(64))


def describe(result):
    for name, output in result.items():
        yield f"{name} [{output.unit}]", output.spectrum[::1 + len(output.spectrum) // 6]
        yield f"{name} samples", output.samples[output.delay_samples:][4:200:28]
        if output.polar:
            assert isinstance(output.polar, thinair.Polar)
            yield from ((f"{name} {part}", np.ravel(values)[::39]) for part, values in output.polar._asdict().items())


def saved_models(folder):
    for name in ("sources", "two-sided", "polar", "sector"):
        with thinair.Simulation(HERE / "models" / f"{name}.model", each_source=name == "sources") as device:
            yield from ((f"{name}: {key}", value) for key, value in describe(device.ir(physical=True)))
            for receiver, output in device.run("burst:1200:3", amplitude=1e-3).items():
                yield f"{name}: run {receiver} [{output.unit}]", output.samples[20:300:40]


def jobs(folder):
    result = thinair.ir(TUBE, changes={"parameters.length": 80}, physical=True, check=True, lossless=True, refine=False,
                        each_source=False, **OPTIONS)
    end = result["end"]
    assert isinstance(result, thinair.Result) and isinstance(end, thinair.Output) and end.name == "end"
    assert isinstance(end.resonances[0], thinair.Resonance) and result.error < 1e-3 and result.warnings == []
    assert len(end.dense[0]) == len(end.dense[1]) > 12 and len(end.times) == len(end.samples)
    assert result.summary["job"] == "ir" and "<audio" in result._repr_html_() and callable(result.plot)
    yield from describe(pickle.loads(pickle.dumps(result)))
    yield "facts", [result.sample_rate, end.sample_rate, end.scale * 1e4, end.delay_samples * 100]
    yield "frequencies", result.frequencies
    yield "resonance", [end.resonances[0].frequency, 10 * end.resonances[0].level_db, end.resonances[0].q]
    result.write(folder / "out", formats=["frd"], report=False)
    assert np.allclose(thinair.Result.read(folder / "out")["end"].spectrum, end.spectrum)

    yield "sweep", thinair.sweep(TUBE, equation="model")["end"].spectrum
    assert thinair.check(TUBE).error < 1e-3
    assert "inlet" in json.dumps(thinair.info(TUBE, changes={}, allow_shell=False))
    yield "run", thinair.run(TUBE, BURST, amplitude=1e-3, signal_rate=16000, **OPTIONS)["end"].samples[10:90:9]
    device = thinair.Simulation(TUBE, **OPTIONS)
    yield "paper", device.sweep()["end"].spectrum
    assert device.check().error < 1e-3
    device.save(folder / "tube.model")
    device.close()

    thinair.Sound(BURST, 16000).write(folder / "burst.wav")
    played = thinair.auralize(folder / "tube.model", thinair.Sound.read(folder / "burst.wav"), folder / "played.wav",
                              receiver="end", normalize=True)
    assert played.sample_rate == 16000 and (folder / "played.wav").exists()
    yield "auralize", played.samples[10:90:9]
    yield "gain", thinair.auralize(result, BURST, signal_rate=16000, gain_db=-60).samples[10:90:9]


def studies(folder):
    study = thinair.study(TUBE, {"parameters.length": [80, 100]}, folder / "study", receiver="end", formats=["frd"])
    assert isinstance(study, thinair.Study) and isinstance(study[0], thinair.Variant) and callable(study.plot)
    assert study.keys == ["parameters.length"] and study[1].values == {"parameters.length": 100}
    assert len(study) == 2 and study[0].error is None and study[0].result["end"] is study[0]["end"]
    yield from ((f"study {name}", study.column(name)) for name in ("parameters.length", "f1_hz", "q1", "peak_db"))


def stored_results(folder):
    yield from ((f"stored {key}", value) for key, value in describe(thinair.Result.read(HERE / "results" / "ir")))
    stored = HERE / "results" / "study"
    study = thinair.Study(json.loads((stored / "study.json").read_text()), stored, "")
    yield from ((f"stored study {name}", study.column(name)) for name in ("f1_hz", "peak_hz", "cents"))
    yield "stored variant", study[0]["impedance"].spectrum


def errors(folder):
    assert issubclass(thinair.Error, RuntimeError) and issubclass(thinair.ThinairWarning, UserWarning)
    try:
        thinair.ir({**TUBE, "unit": "furlong"})
    except thinair.InputError as error:
        yield "refusal", [isinstance(error, ValueError), "furlong" in str(error), bool(thinair.__version__)]


def main():
    warnings.simplefilter("ignore", thinair.ThinairWarning)
    with tempfile.TemporaryDirectory() as folder:
        given = {key: np.asarray(values, complex) for part in (saved_models, jobs, studies, stored_results, errors)
                 for key, values in part(Path(folder)) if len(values)}
    if sys.argv[1:] == ["record"]:
        lines = (f"{json.dumps(key)}: {json.dumps([f'{z:.6g}' for z in values])}" for key, values in given.items())
        print("{\n" + ",\n".join(lines) + "\n}")
        return
    for key, texts in json.loads((HERE / "values" / "python.json").read_text()).items():
        recorded = np.array([complex(text) for text in texts])
        difference = np.abs(given[key] - recorded).max() / np.abs(recorded).max(initial=1e-300)
        assert difference < 0.005, f"{key} differs by {difference:.2g} of its largest value"


if __name__ == "__main__":
    main()
