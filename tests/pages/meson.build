test(
  'pages',
  find_program('python3', required: false, disabler: true),
  args: [files('test_pages.py'), command],
  env: {'PYTHONDONTWRITEBYTECODE': '1'},
  timeout: 900,
)
