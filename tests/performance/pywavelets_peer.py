"""Prints the seconds of PyWavelets' forward and inverse transform of 2048 x 2048 numbers.

Arguments: the wavelet and the number of steps. The faster of two boundary modes counts.
"""

import sys
import timeit
import warnings

import numpy
import pywt


def seconds(wavelet: str, n_steps: int, mode: str) -> tuple[float, float]:
    values = numpy.random.default_rng(1).random((2048, 2048))
    coefficients = pywt.wavedec2(values, wavelet, mode, n_steps)
    return (min(timeit.repeat(lambda: pywt.wavedec2(values, wavelet, mode, n_steps), number=1, repeat=4)),
            min(timeit.repeat(lambda: pywt.waverec2(coefficients, wavelet, mode), number=1, repeat=4)))


# It warns that the coarsest levels feel the boundary.
warnings.simplefilter("ignore")
print(*map(min, zip(*(seconds(sys.argv[1], int(sys.argv[2]), mode) for mode in ("periodization", "zero")))))
