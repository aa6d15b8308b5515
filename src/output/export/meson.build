sources += files(
  'comparison.c',
  'csv.c',
  'earlier_files.c',
  'field_files.c',
  'noise_and_sheets.c',
  'playing.c',
  'polar.c',
  'result_data.c',
  'sensitivity.c',
  'summary.c',
  'summary_text.c',
)
