sources += files(
  'fingerprint.c',
  'overview.c',
  'plan.c',
  'record.c',
  'stages.c',
  'value_lists.c',
  'workers.c',
)
