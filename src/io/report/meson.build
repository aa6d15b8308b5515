sources += files('base64.c', 'picture.c', 'report.c', 'skin.c')

embed = executable('embed', 'embed.c', native: true)
report_parts = {
  'page': files('page.html'),
  'style': files('style.css'),
  'script': files('basics.js', 'plot.js', 'solid.js', 'device.js', 'spectra.js', 'ringing.js', 'listen.js', 'main.js'),
}
foreach part, inputs : report_parts
  sources += custom_target(
    input: inputs,
    output: part + '.c',
    command: [embed, '@OUTPUT@', 'ta_report_' + part, '@INPUT@'],
  )
endforeach
