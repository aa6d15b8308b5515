# A two-way in-ear monitor on the ear simulator: a moving coil for the bass, and a balanced armature behind a capacitor
# and a damper for the treble.
#     thinair ir examples/in-ear-monitor.yaml -o out
#     thinair study examples/in-ear-monitor.yaml --vary circuit.C1=1u,2.2u,4.7u -o study
mesh: ../meshes/in-ear-monitor.geo
unit: mm
geometry: axisymmetric
circuit: |
  .include armature.lib
  V1 in 0 AC 1
  R1 in bass 22
  C2 bass 0 4.7u
  C1 in treble 2.2u
  X1 0 treble out armature
boundaries:
  diaphragm: {type: driver, terminals: [bass, 0], Re: 16, Le: 30 uH, Bl: 0.3, Mmd: 12 mg, Cms: 3 mm/N, Rms: 0.25, back_volume: 0.15 cc}
  spout: {type: terminal, terminals: [out, 0], units: cgs}
  damper: {type: screen, resistance: 1500 cgs ohm}
  ear: iec711
receivers:
  microphone: {microphone: ear}
  load: {electrical: V1}
  treble: {voltage: [treble, 0]}
