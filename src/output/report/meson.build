sources += files('base64.c', 'motion_data.c', 'picture.c', 'report.c', 'sheet_data.c', 'surface_mesh.c')

embed = executable('embed', 'embed.c', native: true)
common = files('page/basics.js', 'page/plot.js')
views = files('page/solid.js', 'page/device.js', 'page/solid_view.js', 'page/axial_view.js')
spectra = files('page/quantities.js', 'page/spectra.js')
report_parts = {
  'page': files('page/page.html'),
  'faces_page': files('page/faces.html'),
  'faces_script': common + views + files('page/faces.js'),
  'style': files('page/style.css'),
  'script': common + views + spectra + files(
    'page/polar.js',
    'page/sheets.js',
    'page/sensitivity.js',
    'page/motion.js',
    'page/ringing.js',
    'page/listen.js',
    'page/playing.js',
    'page/main.js',
  ),
  'study_script': common + spectra + files('page/listen.js', 'page/study.js'),
  'tune_script': common + spectra + files('page/tune.js'),
}
foreach part, inputs : report_parts
  sources += custom_target(
    input: inputs,
    output: part + '.c',
    command: [embed, '@OUTPUT@', 'ta_report_' + part, '@INPUT@'],
  )
endforeach
