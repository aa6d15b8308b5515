# The C examples see only the installed header and the shared library.
resonator = files('resonator.yaml')
response = executable('response', 'response.c', dependencies: thinair)
callback = executable('callback', 'callback.c', dependencies: [thinair, libm])

# A neck of 10 mm on this cavity, with its end corrections and wall layers, resonates at 512 Hz.
test('response.c', response, args: [resonator, '512'], suite: 'examples', timeout: 300)
test('callback.c', callback, args: resonator, suite: 'examples', timeout: 300)
