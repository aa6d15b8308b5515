sources += files('base64.c', 'picture.c', 'report.c', 'sheet_data.c', 'surface_mesh.c')

embed = executable('embed', 'embed.c', native: true)
report_parts = {
  'page': files('page/page.html'),
  'faces_page': files('page/faces.html'),
  'faces_script': files('page/basics.js', 'page/plot.js', 'page/solid.js', 'page/device.js', 'page/faces.js'),
  'style': files('page/style.css'),
  'script': files(
    'page/basics.js',
    'page/plot.js',
    'page/solid.js',
    'page/device.js',
    'page/spectra.js',
    'page/polar.js',
    'page/sheets.js',
    'page/sensitivity.js',
    'page/ringing.js',
    'page/listen.js',
    'page/playing.js',
    'page/main.js',
  ),
  'study_script': files('page/basics.js', 'page/plot.js', 'page/spectra.js', 'page/listen.js', 'page/study.js'),
  'tune_script': files('page/basics.js', 'page/plot.js', 'page/spectra.js', 'page/tune.js'),
}
foreach part, inputs : report_parts
  sources += custom_target(
    input: inputs,
    output: part + '.c',
    command: [embed, '@OUTPUT@', 'ta_report_' + part, '@INPUT@'],
  )
endforeach
