"""The sizes N that are measured, by the names that the tables give them."""

import random

from sympy import nextprime  # type: ignore[import-untyped]

EPSILON = 1e-7

#: Primes whose bits are mostly equal have many small rotations, which truncation drops.
SPECIAL_PRIMES = {"2^61−1": 2**61 - 1, "2^255−19": 2**255 - 19}


def named(*sizes: int) -> dict[str, int]:
    return {f"{size:,}": size for size in sizes}


def powers_of_two(*exponents: int) -> dict[str, int]:
    return {f"2^{exponent}": 1 << exponent for exponent in exponents}


def generic_primes(*lengths: int) -> dict[str, int]:
    return {f"{bits}-bit prime": generic_prime(bits) for bits in lengths}


def generic_prime(bits: int) -> int:
    """The first prime after a random number of this length, seeded by the length."""
    return int(nextprime(random.Random(bits).getrandbits(bits - 1) | 1 << (bits - 1)))


def width(size: int) -> int:
    """The qubits that hold `size` values."""
    return (size - 1).bit_length()
