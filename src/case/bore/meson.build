sources += files(
  'bore.c',
  'bore_columns.c',
  'cells.c',
  'fingerings.c',
  'geo_writer.c',
  'heading.c',
  'hole_placement.c',
  'holes.c',
  'main_bore.c',
  'openwind_rows.c',
  'profile.c',
)
