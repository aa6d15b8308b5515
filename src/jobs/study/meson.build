sources += files(
  'assessment.c',
  'fingerprint.c',
  'overview.c',
  'pitch.c',
  'plan.c',
  'record.c',
  'stages.c',
  'value_lists.c',
  'workers.c',
)
