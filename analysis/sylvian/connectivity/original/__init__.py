"""The surrogate test as recipes of Sylvian 0.6 and earlier run it. Change none of its arithmetic.

IAAFT ranks its values 21 times, so other rounding gives other surrogates, and moves a stored
result's p-values within their Monte Carlo error. These kernels keep such results reproducible.
"""
