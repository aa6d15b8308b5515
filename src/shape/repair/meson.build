sources += files(
  'body.c',
  'contact.c',
  'extent.c',
  'jacobians.c',
  'merge.c',
  'point_location.c',
  'second_order.c',
  'subdivide.c',
)
