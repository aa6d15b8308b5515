# What the releases promised. README.md says what each folder holds.
linked = {'link_with': libthinair, 'dependencies': libm}
client = executable('released-client', 'client.c', include_directories: 'include', kwargs: linked)
checks = {
  'calls': ['calls', meson.current_source_dir() / 'models' / 'screen.yaml', meson.current_build_dir()],
  'model-format-1': ['compare', files('../reference/format-1.model'), 'model', files('values/format-1.txt')],
  'example-compression-driver': ['open', files('examples/compression-driver.yaml')],
  'second-example-brass': ['open', files('second/examples/brass.yaml')],
}

foreach folder, names : {
  '.': ['boundary-layer', 'exterior', 'lossless', 'motor', 'narrow', 'screen'],
  'second': ['membrane', 'modes', 'polar', 'sector', 'slices', 'sources', 'two-sided'],
}
  prefix = folder == '.' ? '' : folder + '-'
  foreach name : names
    stem = folder / 'models' / name
    values = files(folder / 'values' / name + '.txt')
    checks += {
      prefix + 'model-' + name: ['compare', files(stem + '.model'), 'model', values],
      prefix + 'case-' + name: ['compare', files(stem + '.yaml'), name == 'narrow' ? 'loose' : 'case', values],
    }
  endforeach
endforeach

# Each of the first release's examples is held to both releases' values.
foreach name : [
  'compression-driver-coarse',
  'coupler',
  'earphone',
  'horn',
  'long-tube',
  'probe-microphone',
  'resonator',
  'sealed-cavity',
  'tube',
  'whistle',
]
  first = [name in ['coupler', 'earphone'] ? 'loose' : 'case', files('values' / name + '.txt')]
  second = ['case', files('second/values' / name + '.txt')]
  checks += {'example-' + name: ['compare', files('examples' / name + '.yaml'), first, second]}
endforeach
foreach name : ['ear-canal', 'mems-microphone', 'microperforated-panel', 'vented-box', 'vented-earphone']
  second = [name == 'ear-canal' ? 'loose' : 'case', files('second/values' / name + '.txt')]
  checks += {'second-example-' + name: ['compare', files('second/examples' / name + '.yaml'), second]}
endforeach

foreach name, arguments : checks
  test('released-' + name, client, args: arguments, suite: 'released', timeout: 300)
endforeach
test(
  'released-second-calls',
  executable('released-second-client', 'second/client.c', include_directories: 'second/include', kwargs: linked),
  args: [meson.current_source_dir() / 'second' / 'models', meson.current_build_dir()],
  suite: 'released',
  timeout: 300,
)
