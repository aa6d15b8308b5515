sources += files(
  'checkpoint.c',
  'design.c',
  'outcome.c',
  'scenes.c',
  'search.c',
  'stages.c',
  'tuned_case.c',
  'variable.c',
)
